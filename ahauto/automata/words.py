"""An index as the word of digits that an automaton reads."""

from collections.abc import Sequence
from itertools import groupby
from typing import Literal

from ahauto.checks import check_choice
from ahauto.integers import from_digits, to_digits

Order = Literal["msd", "lsd"]
ORDERS: tuple[Order, ...] = ("msd", "lsd")


def check_order(order: object) -> Order:
    return check_choice("the order", order, ORDERS)


def opposite(order: Order) -> Order:
    return "lsd" if order == "msd" else "msd"


def word_of(index: int, base: int, order: Order) -> list[int]:
    digits = to_digits(index, base)
    return digits if order == "lsd" else digits[::-1]


def index_of(word: Sequence[int], base: int, order: Order) -> int:
    return from_digits(word if order == "lsd" else word[::-1], base)


def padded(word: Sequence[int], order: Order) -> list[int]:
    """The same index with one more zero at its most significant end."""
    return [*word, 0] if order == "lsd" else [0, *word]


def spell(word: Sequence[int]) -> str:
    """The word for a message: a long run as digit×count, a long word cut in the middle."""
    parts = []
    for digit, run in groupby(word):
        length = len(list(run))
        parts += [f"{digit}×{length}"] if length > 4 else [str(digit)] * length
    if len(parts) > 40:
        parts[20:-20] = ["…"]
    return f"[{' '.join(parts)}]"
