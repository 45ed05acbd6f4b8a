"""Using a second core, for calls that let go of the interpreter's lock."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import TypeVar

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
