"""A private store, which lasts as long as the interpreter."""

import atexit
import os
import shutil
import tempfile
import uuid
from functools import cache
from pathlib import Path


def remove(path: Path, owner: int) -> None:
    """A forked process leaves its parent's folders and files alone."""
    if os.getpid() != owner:
        return
    if path.is_file():
        path.unlink()
    else:
        shutil.rmtree(path, ignore_errors=True)


@cache
def store() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="loom-"))
    atexit.register(remove, folder, os.getpid())
    return folder


def new_dataset() -> Path:
    return store() / f"model-{uuid.uuid4().hex[:12]}"


def unpack(files: dict[str, bytes], folder: Path) -> None:
    """Writes each file at its path within the folder."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
