import gc
import signal
import subprocess
from collections import Counter
from itertools import cycle

import pytest
from hypothesis import HealthCheck, Phase, settings
from warm import PYTHON, TIMEOUT, WarmProcess

settings.register_profile(
    "tests",
    deadline=None,
    derandomize=True,
    database=None,
    phases=set(Phase) - {Phase.explain},  # which adds up to a minute where a failure is expected
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("tests")
# A full collection walks every library that any test imports, in pytest and in each of its forks.
gc.set_threshold(20_000, 20, 20)
# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    seen = Counter()
    for item in items:
        if (marker := item.get_closest_marker("slow_but_one_in")) and "slow" not in item.keywords:
            if seen[item.function] % marker.args[0]:
                item.add_marker(pytest.mark.slow)
            seen[item.function] += 1


@pytest.fixture(scope="session")
def warm_processes():
    """Two take turns, so that a command and the next differ in their hashes and addresses."""
    with WarmProcess() as first, WarmProcess() as second:
        yield cycle([first, second])
        for process in first, second:
            process.kill()  # a worker that a test has left may hold its input open


@pytest.fixture
def orchard(tmp_path, warm_processes):
    """Run the real command in an empty folder. With options for `subprocess`, it starts cold."""

    def run(*arguments, **options):
        arguments = list(map(str, arguments))
        if options:
            command = [*PYTHON, "-m", "orchard_cli", *arguments]
            options = {"cwd": tmp_path, "text": True, "timeout": TIMEOUT, **options}
            done = subprocess.run(command, capture_output=True, check=False, **options)
        else:
            done = next(warm_processes).run(arguments, tmp_path)
        assert "Traceback" not in str(done.stderr), done.stderr
        assert "Warning" not in str(done.stderr), done.stderr
        return done

    return run


@pytest.fixture
def kernel_sizes(monkeypatch):
    """The sizes at which the kernel has grown shapes in this process, so use `jobs=1`."""
    from orchard_search.kernel import batches

    sizes, grown = set(), batches.grown

    def recording(leaves, reticulations, *arguments):
        for batch in grown(leaves, reticulations, *arguments):
            sizes.add(leaves + reticulations)
            yield batch

    monkeypatch.setattr(batches, "grown", recording)
    return sizes


@pytest.fixture
def cluster():
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    ) as local:
        yield local
