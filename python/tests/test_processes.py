"""Children start when needed, and never stay."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import MagicMock

import pandas as pd
import pytest
from conftest import Model, eventually

import loom_crosscat as loom
from loom_crosscat import _program, _server

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def test_on_windows_a_child_has_a_process_group_of_its_own(monkeypatch: pytest.MonkeyPatch) -> None:
    """Windows ignores start_new_session, and sends Ctrl-C to the console's whole group."""
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(_program, "command", lambda: ["loom"])
    monkeypatch.setattr(subprocess, "Popen", popen := MagicMock())
    _program.start(["serve"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    assert popen.call_args.kwargs["creationflags"] == 0x200


BUSY_INTERPRETER = """
import os, sys
import loom_crosscat as loom

model = loom.query("fruit")
model.depprob()
if (copy := os.fork()) == 0:
    sys.stdin.read()
    os._exit(0)

def announce(progress):
    if progress.stage == "infer":
        print(copy, flush=True)

model.infer(more=True, time="1h", threads=1, progress=announce)
"""


def children_of(parent: int) -> set[int]:
    found = set()
    for status in Path("/proc").glob("[0-9]*/status"):
        try:
            if f"\nPPid:\t{parent}\n" in status.read_text():
                found.add(int(status.parent.name))
        except OSError:
            continue
    return found


def is_running(process: int) -> bool:
    try:
        return "\nState:\tZ" not in Path(f"/proc/{process}/status").read_text()
    except OSError:
        return False


@pytest.fixture
def interruptible() -> Iterator[None]:
    """A shell starts background jobs with interrupts ignored, and Python leaves them so."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@on_linux
@pytest.mark.usefixtures("model")
def test_no_child_outlives_a_killed_interpreter_even_if_it_forked(tmp_path: Path) -> None:
    pipe, variables = subprocess.PIPE, os.environ | {"TMPDIR": str(tmp_path)}
    command = [sys.executable, "-c", BUSY_INTERPRETER]
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=variables) as python:
        assert python.stdout
        copy = int(python.stdout.readline())
        children = children_of(python.pid) - {copy}
        python.kill()
        assert len(children) == 2
        assert eventually(lambda: not any(map(is_running, children)))


@on_linux
@pytest.mark.usefixtures("interruptible")
def test_an_interrupt_stops_a_fit_at_a_checkpoint(fruit: pd.DataFrame, tmp_path: Path) -> None:
    def interrupt(progress: loom.Progress) -> None:
        if progress.stage == "infer" and progress.fraction:
            signal.raise_signal(signal.SIGINT)

    before = children_of(os.getpid())
    with pytest.raises(KeyboardInterrupt):
        loom.fit(fruit, name="slow", store=tmp_path, samples=1, time="1h", progress=interrupt)
    assert children_of(os.getpid()) == before
    assert (tmp_path / "slow/samples/sample.0/checkpoint.pb.gz").exists()


def test_a_dead_server_is_replaced(model: Model) -> None:
    before = model.depprob()
    assert _server._running
    _server._running[0].kill()
    _server._running[0].wait()
    assert model.depprob().equals(before)


def test_absent_programs_are_explained(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    monkeypatch.setenv("LOOM_PROGRAM", str(tmp_path / "loom.js"))
    with pytest.raises(loom.NotInstalledError, match="npm ci"):
        loom.datasets()
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(loom.NotInstalledError, match=r"no `node`.*nodejs\.org"):
        loom.datasets()
    (tmp_path / "node").write_text("#!/bin/sh\necho v18.20.4\n")
    (tmp_path / "node").chmod(0o755)
    with pytest.raises(loom.NotInstalledError, match=r"v18\.20\.4, which is too old"):
        loom.datasets()
