"""Finds and starts the `loom` program."""

import json
import os
import shutil
import subprocess
import weakref
from collections.abc import Sequence
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import IO
from urllib.parse import urlsplit
from urllib.request import url2pathname

from ._errors import NotInstalledError

INSTALL_NODE = "Install Node 20.19, or 22.12 or later, from https://nodejs.org."
INSTALL_LOOM = (
    "Run `npm ci && npm link` in loom's checkout, or set LOOM_PROGRAM to its dist/loom.js."
)

#: A wheel carries it. An editable install has none.
OWN_PROGRAM = Path(__file__).parent / "program" / "dist" / "loom.js"

_lifelines: weakref.WeakSet[IO[str]] = weakref.WeakSet()


def _built_in_checkout() -> str | None:
    """The program of the checkout that pip installed this package from, which is its match."""
    try:
        record = metadata.distribution("loom-crosscat").read_text("direct_url.json")
    except metadata.PackageNotFoundError:
        return None
    source = urlsplit(json.loads(record)["url"] if record else "")
    program = Path(url2pathname(source.path)).parent / "dist" / "loom.js"
    return str(program) if source.scheme == "file" and program.is_file() else None


@cache
def _check_version(node: str) -> None:
    version = subprocess.run([node, "--version"], capture_output=True, text=True).stdout.strip()
    numbers = tuple(int(part) for part in version.lstrip("v").split(".")[:2] if part.isdigit())
    if not ((20, 19) <= numbers < (21,) or numbers >= (22, 12)):
        raise NotInstalledError(f"{node} is Node {version}, which is too old. {INSTALL_NODE}")


def command() -> list[str]:
    node = shutil.which("node")
    if node is None:
        raise NotInstalledError(
            f"loom runs on Node, and there is no `node` on the PATH. {INSTALL_NODE}"
        )
    _check_version(node)
    own = str(OWN_PROGRAM) if OWN_PROGRAM.is_file() else None
    program = os.environ.get("LOOM_PROGRAM") or own or _built_in_checkout() or shutil.which("loom")
    if program is None or not Path(program).is_file():
        raise NotInstalledError(f"There is no program {program or '`loom`'}. {INSTALL_LOOM}")
    return [node, program] if program.endswith(".js") else [program]


def start(
    arguments: Sequence[str], *, stdout: IO[str] | int, stderr: IO[str] | int, **variables: str
) -> subprocess.Popen[str]:
    """Starts a child that stops when its stdin closes, as it does however this process ends."""
    process = subprocess.Popen(
        [*command(), *arguments],
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=stderr,
        encoding="utf-8",
        env=os.environ | {"LOOM_LOG_FORMAT": "json", "LOOM_UNTIL_STDIN_CLOSES": "1"} | variables,
        # Ctrl-C and Jupyter signal a whole process group, but only Python knows what should stop.
        # Windows has no sessions, and there it is a new group that Ctrl-C does not reach.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    assert process.stdin
    _lifelines.add(process.stdin)
    return process


def stop(process: subprocess.Popen[str]) -> None:
    """Lets a child save its work and end. An interrupt meanwhile ends it at once."""
    try:
        process.communicate()
    finally:
        process.kill()
        process.wait()


def _drop_lifelines() -> None:
    """A forked copy of the pipes would keep the children alive beyond their parent."""
    for lifeline in _lifelines:
        lifeline.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_drop_lifelines)
