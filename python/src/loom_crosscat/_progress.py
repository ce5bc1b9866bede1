import warnings
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import Any

with warnings.catch_warnings():
    # Without ipywidgets a notebook gets the text bar, which is no cause for a warning.
    warnings.simplefilter("ignore")
    from tqdm.auto import tqdm

QUIET_SECONDS = 1


@dataclass(frozen=True)
class Progress:
    """How far a task is. `fraction` runs from 0 to 1 within each stage."""

    stage: str
    fraction: float | None = None
    detail: str | None = None
    seconds_left: float | None = None


class Display:
    """Hands progress to a function, or draws one bar for a task that is not over at once."""

    def __init__(self, progress: bool | Callable[[Progress], object]) -> None:
        self._progress = progress
        self._began = monotonic()
        self._bar: Any = None

    def show(self, progress: Progress) -> None:
        if callable(self._progress):
            self._progress(progress)
        elif self._progress and monotonic() - self._began > QUIET_SECONDS:
            self._draw(progress)

    def _draw(self, progress: Progress) -> None:
        if self._bar is None:
            shape = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
            self._bar = tqdm(desc=progress.stage, total=1, bar_format=shape, leave=False)
        left = progress.seconds_left and f"{tqdm.format_interval(progress.seconds_left)} left"
        self._bar.n = progress.fraction or 0
        self._bar.set_description_str(progress.stage, refresh=False)
        self._bar.set_postfix_str(", ".join(part for part in (progress.detail, left) if part))

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
