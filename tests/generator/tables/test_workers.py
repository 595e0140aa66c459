"""Builds whose workers, scheduler or user stop them: one line, the documented status, and nothing lost."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import distributed
import psutil
import pytest

import citables_tools
from citables import CitablesError
from citables_generator._tables import build, cluster, provenance
from citables_generator._tables.folder import WORK
from citables_generator._tables.tasks import Task
from folders import contents

SMALL = "generate --methods lco,wilson --n 1-40 --levels 0.9,0.95 --out"
SLOW = "generate --methods lco,lco_adjusted --n 1-18 --levels 0.9,0.95,0.99 --out"
LOCAL = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 60}
POSIX = pytest.mark.skipif(os.name != "posix", reason="sends signals")


def wait_until(condition, process):
    while not (found := condition()):
        assert process.poll() is None
        time.sleep(0.01)
    return found


def parts():
    return list(Path("T", WORK).glob("*.npz"))


def complaints(text):
    """The lines that are not the forecast or progress."""
    return [line for line in text.splitlines() if not any(word in line for word in ("roughly", "building", "working"))]


@pytest.fixture
def start(run):
    """Starts a command, as the leader of its own processes, as a shell does."""
    with ExitStack() as stack:
        # Tests run in the background may ignore Ctrl-C, and a command would inherit that.
        stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))

        def started(*words):
            process = subprocess.Popen(words, stderr=subprocess.PIPE, text=True, start_new_session=True)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield started


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    citables_tools.generate(folder, methods="lco,lco_adjusted", n="1-18", levels=[0.9, 0.95, 0.99], jobs=1)
    return contents(folder)


def local_workers(process):
    with suppress(psutil.Error):
        return [child for child in psutil.Process(process.pid).children() if "LokyProcess" in " ".join(child.cmdline())]


@POSIX
@pytest.mark.parametrize(
    ("stop", "status", "said"),
    [
        (lambda process: process.kill(), -9, None),
        (lambda process: os.killpg(process.pid, signal.SIGINT), 130, "interrupted"),
        (lambda process: local_workers(process)[0].kill(), 2, "a worker process was killed"),
    ],
    ids=["killed", "interrupted", "worker killed"],
)
def test_a_stopped_build_leaves_the_tables_usable_and_resumes(run, start, whole, computed, stop, status, said):
    run("generate --methods lco --n 1-18 --levels 0.9,0.95,0.99 --jobs 1 --out T")
    before = contents(Path("T"))
    process = start("citables", *SLOW.split(), "T", "--jobs", "2")
    wait_until(parts, process)
    stop(process)
    # The pipe closes only when the workers have gone too.
    errors = process.communicate(timeout=60)[1]
    assert (process.returncode, "Traceback" in errors) == (status, False)
    assert said is None or [said in line for line in complaints(errors)] == [True]
    assert {name: content for name, content in contents(Path("T")).items() if WORK not in name} == before

    computed.clear()
    run(SLOW, "T", "--jobs", 1)
    assert 0 < sum(task.run.rows for task in computed) < 3 * 189
    assert contents(Path("T")) == whole


@POSIX
@pytest.mark.parametrize("megabytes", [0, 25])
def test_ctrl_c_while_the_workers_start(start, megabytes):
    process = start("citables", *SLOW.split(), "T", "--jobs", "2")
    worker = wait_until(lambda: local_workers(process), process)[0]
    wait_until(lambda: worker.memory_info().rss > megabytes << 20, process)
    os.killpg(process.pid, signal.SIGINT)
    assert complaints(process.communicate(timeout=60)[1]) == ["citables: interrupted"]
    assert process.returncode == 130


@POSIX
def test_a_worker_that_dies_in_verify_does_not_condemn_the_tables(run, start):
    run(SMALL, "T", "--jobs", 1)
    process = start("citables", "verify", "T", "--jobs", "2")
    wait_until(lambda: local_workers(process), process)[0].kill()
    assert ["was killed" in line for line in complaints(process.communicate(timeout=60)[1])] == [True]
    assert process.returncode == 2


def dask_worker(start, address, prelude=""):
    """A worker that stands in another folder, so that a relative path is not its to write in."""
    Path("elsewhere").mkdir(exist_ok=True)
    program = f"import os; os.chdir('elsewhere')\n{prelude}\nfrom distributed.cli.dask_worker import main; main()"
    options = "--host 127.0.0.1 --dashboard-address 127.0.0.1:0 --nthreads 1 --no-nanny --no-dashboard"
    return start(sys.executable, "-c", program, address, *options.split())


def test_a_cluster_that_loses_a_worker_gives_the_same_bytes(start, whole):
    with distributed.LocalCluster(n_workers=0, **LOCAL) as local:
        workers = [dask_worker(start, local.scheduler_address) for _ in range(2)]
        local.wait_for_workers(2, timeout=60)
        process = start("citables", *SLOW.split(), "T", "--scheduler", local.scheduler_address)
        wait_until(parts, process)
        workers[0].kill()
        assert process.wait(timeout=120) == 0
        workers[1].kill()
    assert contents(Path("T")) == whole
    assert not contents(Path("elsewhere"))


@pytest.mark.parametrize(
    ("allowed", "said"), [(0, "a task killed every worker that it ran on"), (3, "has no workers running")]
)
def test_a_task_that_kills_its_workers_ends_the_build(run, start, monkeypatch, allowed, said):
    deadly = "from citables_generator._tables.tasks import Task; Task.compute = lambda task: os._exit(1)"
    monkeypatch.setattr(cluster, "_PATIENCE", 3)
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs={"allowed_failures": allowed}, **LOCAL) as local:
        dask_worker(start, local.scheduler_address, deadly)
        local.wait_for_workers(1, timeout=60)
        (line,) = complaints(run(SMALL, "T", "--scheduler", local.scheduler_address, status=2))
    assert said in line
    assert "the same command resumes" in line


def test_a_scheduler_that_is_killed_ends_the_build(run, start):
    options = "--host 127.0.0.1 --port 0 --dashboard-address 127.0.0.1:0 --no-dashboard"
    scheduler = start(sys.executable, "-m", "distributed.cli.dask_scheduler", *options.split())
    address = next(line for line in scheduler.stderr if "Scheduler at:" in line).split()[-1]
    process = start("citables", *SMALL.split(), "T", "--scheduler", address)
    wait_until(Path("T", WORK).exists, process)
    scheduler.kill()
    assert ["has stopped answering" in line for line in complaints(process.communicate(timeout=90)[1])] == [True]
    assert process.returncode == 2


def test_one_worker_thread_does_all_the_work_and_has_its_versions_checked(tmp_path, monkeypatch):
    threads, compute = [], Task.compute
    monkeypatch.setattr(Task, "compute", lambda task: threads.append(threading.get_ident()) or compute(task))
    settings = {"n_workers": 1, "threads_per_worker": 1, "processes": False, "protocol": "tcp"}
    with distributed.LocalCluster(worker_dashboard_address="127.0.0.1:0", **settings, **LOCAL) as local:
        citables_tools.generate(tmp_path, methods="wilson", n=5, scheduler=local.scheduler_address)
        assert [thread != threading.get_ident() for thread in threads] == [True]
        monkeypatch.setattr(build, "made_by", lambda: provenance.made_by() | {"libraries": {"numpy": "0.1"}})
        with pytest.raises(CitablesError, match="install the same everywhere"):
            citables_tools.generate(tmp_path, methods="wald", n=5, scheduler=local.scheduler_address)
    assert len(threads) == 1


def test_a_port_that_accepts_and_says_nothing_ends_the_build(start):
    program = "from citables_generator._tables import cluster; cluster._PATIENCE = 1; import citables.__main__"
    with socket.create_server(("127.0.0.1", 0)) as mute:
        address = f"tcp://127.0.0.1:{mute.getsockname()[1]}"
        process = start(sys.executable, "-c", program, *SMALL.split(), "T", "--scheduler", address)
        assert ["no reply in 1 s" in line for line in complaints(process.communicate(timeout=60)[1])] == [True]
    assert process.returncode == 2


@pytest.mark.parametrize(("address", "said"), [("", "must be an address"), ("tcp://127.0.0.1", "missing port")])
def test_a_malformed_address_builds_nothing(run, address, said):
    assert said in run(SMALL, "T", "--scheduler", address, status=2)
    assert not Path("T").exists()
