"""An index as the word of digits that an automaton reads."""

from collections.abc import Sequence
from itertools import groupby
from typing import Literal, NamedTuple, get_args

from ahauto.common.arguments import brief, check_choice
from ahauto.common.integers import from_digits, to_digits

Order = Literal["msd", "lsd"]
ORDERS: tuple[Order, ...] = get_args(Order)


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


class PaddingFault(NamedTuple):
    """A word that gives one value, and another once it is padded with a zero."""

    word: list[int]
    base: int
    order: Order
    value: int
    padded_value: int

    @property
    def k(self) -> int:
        return index_of(self.word, self.base, self.order)

    def __str__(self) -> str:
        return (
            f"the output depends on zero padding: k = {brief(self.k)} gives {self.value} read "
            f"as {spell(self.word)} but {self.padded_value} read as "
            f"{spell(padded(self.word, self.order))}"
        )
