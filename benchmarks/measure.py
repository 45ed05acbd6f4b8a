"""Timing and memory."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

Answer = TypeVar("Answer")


class Row(NamedTuple):
    work: str
    peer: str
    seconds: float
    peer_seconds: float
    result: str
    target: str
    met: bool | None
    peak_mib: float


def best(work: Callable[[], Answer], repeats: int = 5) -> tuple[float, Answer]:
    """The least time, since noise only ever adds; and the answer."""
    times = []
    for _ in range(repeats):
        answer = None  # so that two answers are never in memory together
        started = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - started)
    return min(times), answer


def in_turns(rounds: int, *works: Callable[[], object]) -> list[float]:
    """The least time of each, taken alternately so that all meet the same noise."""
    times = [[best(work, 1)[0] for work in works] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def peak_mib(who: int = resource.RUSAGE_SELF) -> float:
    """The most that the whole process has held so far. Each row has a process of its own."""
    return resource.getrusage(who).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def printed(*command: str, feed: str = "") -> str:
    return subprocess.run(command, input=feed, capture_output=True, text=True, check=True).stdout


def agree(condition: object) -> None:
    if not condition:
        raise AssertionError("the two sides gave different answers")


def faster(work: str, peer: str, ours: float, theirs: float, goal: int | None, peak: float) -> Row:
    ratio = theirs / ours
    target, met = ("report", None) if goal is None else (f"{goal}× faster", ratio >= goal)
    return Row(work, peer, ours, theirs, f"{ratio:,.0f}× faster", target, met, peak)


def within(work: str, peer: str, ours: float, theirs: float, goal: float, peak: float) -> Row:
    ratio = ours / theirs
    return Row(work, peer, ours, theirs, f"{ratio:.2f}×", f"within {goal}×", ratio <= goal, peak)
