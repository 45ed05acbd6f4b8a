"""Using a second core, for calls that let go of the interpreter's lock."""

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from threading import Thread
from typing import Self, TypeVar

import numpy as np

from ahauto.common.arrays import Array

First = TypeVar("First")
Second = TypeVar("Second")


def in_parallel(
    helper: Executor, first: Callable[[], First], second: Callable[[], Second]
) -> tuple[First, Second]:
    try:
        shared = helper.submit(second)
    except RuntimeError:  # at shutdown, or under a cap, there is no new thread
        return first(), second()
    return first(), shared.result()


class PageToucher:
    """Hands out an array from front to back, while a second core touches the pages ahead.

    For a table of a gigabyte, waiting for fresh pages takes as long as computing their content.
    The cells below `_claimed` are the caller's. The helper writes only to the stretch after them,
    and is waited for before that stretch is claimed.
    """

    _CELLS_PER_PAGE = 2**10

    def __init__(self, cells: Array, stretch: int = 2**22) -> None:
        """The usual stretch is 16 MB, so that small tables never start a thread."""
        self._cells, self._claimed, self._stretch = cells, stretch, stretch
        self._helper: Thread | None = None

    def claim(self, start: int, stop: int) -> Array:
        while stop > self._claimed:
            self._wait()
            self._claimed += self._stretch
            ahead = self._cells[self._claimed :][: self._stretch : self._CELLS_PER_PAGE]
            with suppress(RuntimeError):  # at shutdown, or under a cap, there is no new thread
                helper = Thread(target=np.copyto, args=(ahead, 0))
                helper.start()
                self._helper = helper
        return self._cells[start:stop]

    def _wait(self) -> None:
        if self._helper:
            self._helper.join()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._wait()
