"""Runs that are killed, interrupted or spread over a cluster give the undisturbed figures."""

import json
import multiprocessing
import os
import signal
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress

import psutil
import pytest
from support import is_running, some, wait_for

from orchard_search import CheckpointError, census
from orchard_search.running import workers
from orchard_search.running.checkpoints import Checkpoint, _put

SEARCH = ["collide", "--max-size", "8", "--json"]


def figures(text):
    return json.loads(text)["cells"]


@pytest.fixture(scope="module")
def undisturbed():
    from orchard_reports import to_json

    return some(figures(to_json(census(max_size=8))))


HELD_PART_WAY = """
import pathlib, time
from orchard_cli import main
from orchard_search.running.checkpoints import Checkpoint

def record(self, *arguments, record=Checkpoint.record):
    if len(self.records) == 25:
        pathlib.Path("held").touch()
        while pathlib.Path("held").exists():
            time.sleep(0.02)
    record(self, *arguments)

Checkpoint.record = record
main()
"""


@contextmanager
def started(tmp_path, *options):
    """A run that waits part of the way, or on a fast machine it could end before it is hit."""
    command = [sys.executable, "-c", HELD_PART_WAY, *SEARCH, "--checkpoint", "run.sqlite", *options]
    with psutil.Popen(
        command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        try:
            wait_for((tmp_path / "held").exists)
            yield run
        finally:
            with suppress(psutil.NoSuchProcess):
                run.kill()


def test_a_run_killed_outright_resumes(orchard, tmp_path, undisturbed):
    with started(tmp_path, "--jobs", "2") as run:
        children = run.children()
        run.kill()
        assert run.wait() == -signal.SIGKILL
    assert children
    wait_for(lambda: not any(map(is_running, children)))
    kept = orchard(*SEARCH, "--checkpoint", "run.sqlite", "--time", 0)
    assert kept.returncode == 2
    assert {cell["complete"] for cell in figures(kept.stdout)} == {True, False}
    resumed = orchard(*SEARCH, "--checkpoint", "run.sqlite", "--jobs", 1)
    assert (resumed.returncode, figures(resumed.stdout)) == (0, undisturbed)


def test_a_killed_worker_costs_nothing(tmp_path, undisturbed):
    with started(tmp_path, "--jobs", "2") as run:
        for worker in some(run.children()):
            worker.kill()
        (tmp_path / "held").unlink()
        output, _ = run.communicate()
    assert (run.returncode, figures(output)) == (0, undisturbed)


def test_ctrl_c_reports_what_is_complete(tmp_path, undisturbed):
    with started(tmp_path, "--jobs", "2") as run:
        run.send_signal(signal.SIGINT)
        output, errors = run.communicate()
    complete = [cell for cell in figures(output) if cell["complete"]]
    assert run.returncode == 130
    assert 0 < len(complete) < len(undisturbed)
    assert all(cell in undisturbed for cell in complete)
    assert "the same command resumes" in errors


def test_a_shard_that_always_kills_its_worker_is_reported_lost():
    result = census(
        lambda network: os._exit(3) if len(network.leaves) == 2 else network, max_size=3, jobs=2
    )
    assert [cell.leaves for cell in result.cells if not cell.complete] == [2, 2]
    assert result.exit_status == 2
    assert "died 3 times, last with status 3" in result.notes[0]


@pytest.mark.slow
def test_spawned_workers_take_closures(monkeypatch):
    monkeypatch.setattr(workers, "START_METHOD", "spawn")
    started, get_context = [], multiprocessing.get_context
    monkeypatch.setattr(
        multiprocessing, "get_context", lambda m: started.append(m) or get_context(m)
    )
    most = 2
    result = census(lambda network: min(most, network.size), max_size=3, jobs=2)
    # Only the sizes 2 and 3 share a value, and only on two leaves do they share the leaves too.
    assert [cell.colliding for cell in result.cells if cell.leaves == 2] == [1, 2]
    assert "spawn" in started


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker(cluster, orchard, tmp_path, undisturbed):
    with started(tmp_path, "--scheduler", cluster.scheduler_address) as run:
        os.kill(cluster.workers[0].pid, signal.SIGKILL)
        (tmp_path / "held").unlink()
        output, _ = run.communicate()
    assert (run.returncode, figures(output)) == (0, undisturbed)
    (tmp_path / "mine.py").write_text(
        "from orchard_properties import claim\nlow = claim(lambda network: network.size < 4)\n"
    )
    done = orchard(
        "verify", "--claims", "mine.py", "--scheduler", cluster.scheduler_address, "--json"
    )
    assert (done.returncode, json.loads(done.stdout)["claims"][0]["exhausted_size"]) == (1, 3)


def test_a_cluster_with_no_worker_leaves_the_run_incomplete(cluster, monkeypatch):
    monkeypatch.setattr("orchard_search.running.cluster.PATIENCE", 0.5)
    cluster.scale(0)
    wait_for(lambda: not cluster.scheduler.workers)
    result = census(max_size=3, scheduler=cluster.scheduler_address)
    assert result.exit_status == 2
    assert "no worker" in result.notes[0]


def newer(path):
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 99")


def foreign(path):
    path.unlink()
    with closing(sqlite3.connect(path)) as database:
        database.execute("CREATE TABLE precious (x)")


@pytest.mark.parametrize(
    ("damage", "options", "cause"),
    [
        (lambda path: None, {"network_class": "orchard"}, "another search"),
        (lambda path: None, {"max_size": 5}, "another search"),
        (lambda path: None, {"encoding": None}, "another search"),
        (lambda path: path.write_bytes(b"notes"), {}, "not a checkpoint"),
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), {}, "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:20]), {}, "damaged"),
        (
            lambda path: path.write_bytes(path.read_bytes().replace(b"2, 2, 18", b"2, 2, 19")),
            {},
            "damaged",
        ),
        (newer, {}, "format 99"),
        (foreign, {}, "not a checkpoint"),
    ],
)
def test_a_checkpoint_that_does_not_fit_is_refused_and_left_untouched(
    tmp_path, damage, options, cause
):
    path = tmp_path / "run.sqlite"
    census(max_size=4, checkpoint=path, jobs=1)
    damage(path)
    before = path.read_bytes()
    with pytest.raises(CheckpointError, match=cause):
        census(**{"max_size": 4, **options}, checkpoint=path)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("replaced", [False, True])
def test_a_run_whose_checkpoint_is_taken_away_goes_on_and_writes_nowhere(
    tmp_path, caplog, replaced
):
    path = tmp_path / "run.sqlite"

    def take_away(fraction, shapes):
        if not fraction:
            path.unlink()
            if replaced:
                census(max_size=4, checkpoint=path, seconds=0)

    first = census(network_class="tree", max_size=4, checkpoint=path, jobs=1, progress=take_away)
    assert first.cells == census(network_class="tree", max_size=4, jobs=1).cells
    assert "not all the work is saved" in caplog.text
    assert path.exists() == replaced
    assert census(max_size=4, checkpoint=path, jobs=1).cells == census(max_size=4, jobs=1).cells


def test_of_two_searches_that_start_on_one_new_file_one_is_refused(tmp_path):
    together = threading.Barrier(2)

    def start(path, name):
        together.wait()
        with suppress(CheckpointError):
            return Checkpoint(path, {"class": name})

    with ThreadPoolExecutor(2) as pool:
        for i in range(30):
            opened = pool.map(start, [tmp_path / f"{i}.sqlite"] * 2, ["tree", "all"])
            assert sum(map(bool, opened)) == 1


def test_a_checkpoint_that_another_run_is_writing_is_whole(tmp_path):
    path = tmp_path / "run.sqlite"
    Checkpoint(path, {}).record("old", "o" * 500_000)
    with ThreadPoolExecutor(1) as pool, closing(sqlite3.connect(path)) as writer:
        # This stops the writer half-way: pages are in the file, and only its lock says so.
        writer.executescript("PRAGMA journal_mode = MEMORY; PRAGMA cache_size = 1")
        writer.execute("DELETE FROM records WHERE key = 'old'")
        _put(writer, "new", "n" * 500_000)
        assert b"n" * 1000 in path.read_bytes()
        opening = pool.submit(Checkpoint, path, {})
        wait([opening], timeout=0.3)  # time enough for a reader that ignores the lock
        writer.commit()
    assert set(opening.result().records) == {"search", "new"}


@pytest.mark.slow
def test_compiled_code_is_cached_without_a_home_and_mended_when_damaged(orchard, tmp_path):
    (tmp_path / "file").touch()
    environment = {
        **os.environ,
        "XDG_CACHE_HOME": str(tmp_path / "file"),
        "NUMBA_CACHE_DIR": "",
        "TMPDIR": str(tmp_path),
    }
    first, second = (
        orchard("enumerate", "--leaves", 6, "--reticulations", 0, "--count", env=environment)
        for _ in range(2)
    )
    assert first.stdout == second.stdout == "945\n"
    assert "Compiling" in first.stderr
    assert not second.stderr
    kernels = filter(os.path.getsize, tmp_path.glob("orchard-harness-*/*/*"))  # not empty markers
    smallest = min(kernels, key=os.path.getsize)
    smallest.write_bytes(smallest.read_bytes()[:100])
    mending, mended = (
        orchard("enumerate", "--leaves", 6, "--reticulations", 0, "--count", env=environment)
        for _ in range(2)
    )
    assert (mending.stdout, "Compiling" in mending.stderr, mended.stderr) == ("945\n", True, "")
