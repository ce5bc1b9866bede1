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
