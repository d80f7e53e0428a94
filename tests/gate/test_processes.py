import json
import os
import shlex
import signal
import subprocess
import sys
import xml.etree.ElementTree as ET

import psutil
import pytest
from support import is_running, wait_for

PROGRAM = """
import os, signal, subprocess, sys, time

def is_tree(text):
    if "#" in text:
        if MODE == "crash":
            os.kill(os.getpid(), signal.SIGSEGV)
        if MODE == "raise":
            raise KeyError("tag")
        if MODE == "hang":
            child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
            with open("pids", "a") as file:
                print(os.getpid(), child.pid, file=file)
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            time.sleep(600)
        if MODE == "babble":
            return "maybe"
    return "#" not in text or (MODE == "wrong" and "#H2" in text)

if __name__ == "__main__":
    for line in sys.stdin:
        print(is_tree(line), flush=True)
"""
SUBJECTS = [
    ["--command", f"{shlex.quote(sys.executable)} program.py"],
    ["--function", "program:is_tree"],
]


def write(tmp_path, mode):
    (tmp_path / "program.py").write_text(f"MODE = {mode!r}\n{PROGRAM}")


def hung(tmp_path):
    path = tmp_path / "pids"
    return [int(pid) for pid in path.read_text().split()] if path.exists() else []


def alive(pids):
    return [p for p in psutil.process_iter() if p.pid in pids and is_running(p)]


@pytest.mark.parametrize("subject", SUBJECTS, ids=["command", "function"])
@pytest.mark.parametrize(
    ("mode", "size", "fault"),
    [
        ("wrong", [1, 2], "true"),
        ("crash", [2, 1], "crashed: it was killed by signal 11"),
        ("raise", [2, 1], "KeyError"),
        pytest.param("hang", [2, 1], "hung", marks=pytest.mark.slow),
        ("babble", [2, 1], "neither true nor false"),
    ],
)
@pytest.mark.slow_but_one_in(2)
def test_each_kind_of_fault_is_a_minimal_finding(orchard, tmp_path, subject, mode, size, fault):
    write(tmp_path, mode)
    done = orchard(
        "gate", "tree", *subject, "--timeout", 3, "--examples", 0, "--json", "--report", "out"
    )
    found = json.loads(done.stdout)["claims"][0]["counterexample"]
    assert (done.returncode, [found["leaves"], found["reticulations"]], found["minimal"]) == (
        1,
        size,
        True,
    )
    assert fault in found["reason"].partition("Under test:")[2]
    assert fault in ET.parse(tmp_path / "out" / "junit.xml").find(".//failure").text
    assert bool(hung(tmp_path)) == (mode == "hang")
    wait_for(lambda: not alive(hung(tmp_path)), 5)


@pytest.mark.parametrize(
    "subject",
    [SUBJECTS[0], pytest.param(SUBJECTS[1], marks=pytest.mark.slow)],
    ids=["command", "function"],
)
def test_a_finding_is_tried_first_until_the_code_is_right(orchard, tmp_path, subject):
    write(tmp_path, "wrong")
    gate = "gate", "tree", *subject, "--max-size", 4, "--examples", 20, "--jobs", 2
    replay = orchard(*gate).stdout.partition("Replay: orchard ")[2].strip()
    assert "; stored" in orchard(*gate).stdout
    assert orchard(*shlex.split(replay)).returncode == 1
    assert orchard(*shlex.split(replay)[:2]).returncode == 2  # a stored file alone runs no code
    write(tmp_path, "all right")
    assert orchard(*shlex.split(replay)).returncode == 0
    assert orchard(*gate).returncode == 0


@pytest.mark.parametrize("subject", SUBJECTS, ids=["command", "function"])
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow_but_one_in(4)
def test_no_child_outlives_a_run_that_is_stopped(tmp_path, subject, ending):
    write(tmp_path, "hang")
    command = [sys.executable, "-m", "orchard_cli", "gate", "tree", *subject, "--timeout", "500"]
    with psutil.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as run:
        wait_for(lambda: hung(tmp_path))
        children = [child.pid for child in run.children(recursive=True)]
        assert set(hung(tmp_path)) <= {process.pid for process in alive(children)}
        os.kill(run.pid, ending)
        assert run.wait() == (130 if ending == signal.SIGINT else -ending)
    wait_for(lambda: not alive(children), 10)


@pytest.mark.parametrize(
    ("subject", "cause"),
    [
        (["--command", "./absent"], "cannot start './absent'"),
        (["--command", f"{shlex.quote(sys.executable)} absent.py"], "cannot start"),
        (["--command", "'unclosed"], "cannot read the command"),
        (["--function", "absent:f"], "cannot import absent"),
        (["--function", "json:lods"], "did you mean 'loads'"),
        ([], "--command or --function"),
    ],
)
@pytest.mark.slow_but_one_in(3)
def test_code_that_cannot_be_started_is_exit_2(orchard, subject, cause):
    done = orchard("gate", "tree", *subject)
    assert done.returncode == 2
    assert cause in done.stderr


NEEDLE = """
import os

def is_binary(text):
    if text.count("#H") >= 6 and text.count(",") >= 9:
        return %s
    return True
"""


@pytest.mark.parametrize("fault", ["False", pytest.param("os.abort()", marks=pytest.mark.slow)])
def test_what_fuzzing_finds_is_shrunk_and_stored(orchard, tmp_path, fault):
    pytest.importorskip("atheris")
    (tmp_path / "needle.py").write_text(NEEDLE % fault)
    done = orchard(
        "gate",
        "binary",
        "--function",
        "needle.py:is_binary",
        "--max-size",
        2,
        "--examples",
        0,
        "--fuzz",
        200,
        "--json",
    )
    found = json.loads(done.stdout)["claims"][0]["counterexample"]
    assert (done.returncode, found["found_by"], found["leaves"] + found["reticulations"]) == (
        1,
        "guided",
        10,
    )
    assert (tmp_path / found["path"]).exists()


@pytest.mark.slow
def test_fuzzing_a_true_claim_counts_its_cases(orchard):
    pytest.importorskip("atheris")
    done = orchard(
        "verify", "orchard-is-tree-based", "--max-size", 2, "--examples", 0, "--fuzz", 5, "--json"
    )
    assert done.returncode == 0
    assert json.loads(done.stdout)["claims"][0]["guided_cases"] > 0
