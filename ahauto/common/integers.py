"""Radix conversion in quasi-linear time, free of Python's cap on decimal digits."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ahauto.limits import DEFAULT_LIMITS

# Below this, Python's quadratic arithmetic is quicker than importing FLINT, and the number is
# shorter than the lowest cap that `sys.set_int_max_str_digits` can set.
SHORT_BITS = 2_000


def big(number: Any, result_bits: int = 0) -> Any:
    """The number as a FLINT integer, whose multiplication and division are quasi-linear."""
    import flint

    DEFAULT_LIMITS.check_room(2 * result_bits)  # FLINT's FFT holds about sixteen copies
    return flint.fmpz(number)


def to_decimal(number: int) -> str:
    return str(number if number.bit_length() < SHORT_BITS else big(number, number.bit_length()))


def from_decimal(text: str) -> int:
    """The value of a string of ASCII digits."""
    return int(text if len(text) < SHORT_BITS // 4 else big(text, 4 * len(text)))


def to_digits(number: int, base: int) -> list[int]:
    """The digits of a non-negative number, least significant first; 0 has none.

    >>> to_digits(12, 7)
    [5, 1]
    """
    if number.bit_length() < SHORT_BITS:
        digits = []
        while number:
            number, digit = divmod(number, base)
            digits.append(digit)
        return digits

    width = 63 // base.bit_length()
    whole, powers = big(number, number.bit_length()), [big(base**width)]
    while 2 * powers[-1].bit_length() - 1 <= whole.bit_length():
        powers.append(powers[-1] ** 2)
    pieces = [whole]
    for power in reversed(powers):
        pieces = [half for piece in pieces for half in divmod(piece, power)[::-1]]
    words = np.array([int(piece) for piece in pieces], dtype=np.int64)
    padded = (words[:, None] // base ** np.arange(width, dtype=np.int64) % base).ravel()
    return list(padded[: np.flatnonzero(padded)[-1] + 1].tolist())


def from_digits(digits: Sequence[int], base: int) -> int:
    """The inverse of `to_digits`."""
    pieces: list[Any] = [*digits, 0]
    bits = len(digits) * base.bit_length()
    power = base if bits < SHORT_BITS else big(base, 2 * bits)
    while len(pieces) > 1:
        pieces.append(0)
        pieces = [low + power * high for low, high in zip(pieces[::2], pieces[1::2], strict=False)]
        power *= power
    return int(pieces[0])
