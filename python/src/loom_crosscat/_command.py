"""Runs one `loom` command to its end."""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Self

import pandas as pd

from . import _program, _scratch
from ._arrow import to_arrow
from ._cells import listed, plain, text
from ._errors import LoomError, warn
from ._options import ShowProgress, StrPath
from ._progress import Display, Progress

REPEATED_FLAGS = {
    "missing": "missing",
    "not_missing": "not-missing",
    "focus_rows": "focus-row",
    "focus_columns": "focus-column",
    "target": "target",
}


def record_of(line: str) -> dict[str, Any]:
    """A line of loom's log. Node's own last words are not JSON."""
    try:
        record = json.loads(line)
    except ValueError:
        record = None
    return record if isinstance(record, dict) else {"level": "error", "msg": line.rstrip()}


def reference_to(dataset: StrPath) -> str:
    """Loom tells a folder from a name by its slash, which `Path("./folder")` loses."""
    return dataset if isinstance(dataset, str) else str(Path(dataset).absolute())


class Command:
    """A command, and the files that carry its input until the `with` block ends."""

    def __init__(
        self, name: str, store: StrPath | None = None, progress: ShowProgress = False
    ) -> None:
        self._name = name
        self._variables = {} if store is None else {"LOOM_STORE": os.fspath(store)}
        self._progress = progress
        self._folder = tempfile.TemporaryDirectory(prefix=".", dir=_scratch.store())
        self._titles: dict[str, str] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._folder.cleanup()

    def file(self, title: str, suffix: str, content: bytes) -> str:
        """A file that messages call by its title."""
        path = Path(self._folder.name) / f"{len(self._titles)}.{suffix}"
        path.write_bytes(content)
        self._titles[str(path)] = title
        return str(path)

    def table_file(self, rows: pd.DataFrame | StrPath) -> str:
        if isinstance(rows, pd.DataFrame):
            return self.file("the frame", "arrow", to_arrow(rows))
        return os.fspath(rows)

    def json_file(self, title: str, content: object) -> str:
        if isinstance(content, str | os.PathLike):
            return os.fspath(content)
        return self.file(title, "json", json.dumps(content, indent=1, default=plain).encode())

    def _flags(self, options: Mapping[str, Any]) -> Iterator[str]:
        for key, value in options.items():
            flag = "--" + key.replace("_", "-")
            if key == "boost" and value is False:
                yield "--no-boost"
            if value is None or value is False:
                continue
            if key in REPEATED_FLAGS:
                yield from (f"--{REPEATED_FLAGS[key]}={text(each)}" for each in listed(value))
            elif key in ("config", "schema", "edits"):
                yield f"{flag}={self.json_file(f'the {key}', value)}"
            elif key == "moves":
                yield f"{flag}={','.join(listed(value))}"
            else:
                yield flag if value is True else f"{flag}={value}"

    def _retitled(self, message: str) -> str:
        """A temporary file's path would tell the user nothing."""
        for path, title in self._titles.items():
            message = message.replace(path, title)
        return message

    def _follow(self, process: subprocess.Popen[str]) -> list[str]:
        """Passes on progress and warnings until the command ends. Gives its errors."""
        assert process.stderr
        errors = []
        display = Display(self._progress)
        try:
            for record in map(record_of, process.stderr):
                if step := record.get("progress"):
                    keys = ("stage", "fraction", "detail", "secondsLeft")
                    display.show(Progress(*(step.get(key) for key in keys)))
                elif record["level"] == "warn":
                    warn(self._retitled(record["msg"]))
                elif record["level"] == "error":
                    errors.append(self._retitled(record["msg"]))
        finally:
            display.close()
        return errors

    def run(self, *positionals: str, **options: Any) -> str:
        """Gives what the command prints. On any exception it is stopped before this returns."""
        arguments = [self._name, *self._flags(options), "--", *positionals]
        with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
            process = _program.start(
                arguments, stdout=output, stderr=subprocess.PIPE, **self._variables
            )
            try:
                errors = self._follow(process)
            finally:
                _program.stop(process)
            if process.returncode != 0:
                raise LoomError(
                    "\n".join(errors) or f"loom ended with the status {process.returncode}."
                )
            output.seek(0)
            return output.read()
