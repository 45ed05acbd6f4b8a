"""Results go to standard output; everything else goes to standard error."""

import sys
import time
from collections.abc import Iterable, Sequence
from typing import Any, Self

import click

from ahauto.common.arguments import printable
from ahauto.formats.files import reporting

_QUIET_SECONDS = 1.0


def emit(text: str) -> None:
    with reporting("write", "the output"):
        click.echo(text, nl=False)


def emit_lines(lines: Iterable[str]) -> None:
    emit("".join(f"{line}\n" for line in lines))


def say(line: str) -> None:
    click.echo("\r\x1b[K" * sys.stderr.isatty() + printable(line), err=True)


def aligned(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.rjust(width) if place in right else cell.ljust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


class ProgressBars:
    """One bar for the current task, on a terminal only, once the work proves long."""

    def __init__(self) -> None:
        self._show_from = time.monotonic() + _QUIET_SECONDS if sys.stderr.isatty() else float("inf")
        self._bar: Any = None

    def __call__(self, task: str, done: int, total: int) -> None:
        if time.monotonic() < self._show_from:
            return
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(
                leave=False, bar_format="{desc} {bar:30} {n:,}/{total:,} {elapsed}", total=1
            )
        self._bar.desc, self._bar.n, self._bar.total = task, done, max(total, 1)
        self._bar.refresh()
        self._show_from = time.monotonic() + 0.1

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
