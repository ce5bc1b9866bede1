"""A private store, which lasts as long as the interpreter."""

import atexit
import os
import shutil
import tempfile
import uuid
from functools import cache
from pathlib import Path


def remove(folder: Path, owner: int) -> None:
    """A forked process leaves its parent's folders alone."""
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


@cache
def store() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="loom-"))
    atexit.register(remove, folder, os.getpid())
    return folder


def new_dataset() -> Path:
    return store() / f"model-{uuid.uuid4().hex[:12]}"


def packed(folder: Path) -> dict[str, bytes]:
    """The content of each file, by its path within the folder."""
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def unpack(files: dict[str, bytes], folder: Path) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
