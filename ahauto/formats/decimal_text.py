"""Millions of integers to and from ASCII, with no Python-level loop over them.

A *cell* is a fixed-width byte string padded with NUL. Text is assembled by laying arrays of cells
side by side and deleting the padding.
"""

from collections.abc import Iterator

import numpy as np

from ahauto.automata.table import Table
from ahauto.common.arrays import Array
from ahauto.common.progress import report

_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)
_DIGITS_ONLY = bytes(byte if chr(byte) in "0123456789" else 32 for byte in range(256))

_MARKED = bytes(range(0x80, 0x100))
_MARGIN = b" " * 7
_BYTES = np.uint64(0x0101010101010101)
_ZEROS = _BYTES * np.uint64(ord("0"))
_MERGES = ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF))

_BATCH_TRANSITIONS = 2**15  # the text of one batch stays in the processor's cache

TOO_LARGE = np.iinfo(np.int64).max


def cells(numbers: Array) -> Array:
    """Each integer in decimal."""
    negative = numbers < 0
    rest = np.abs(numbers.astype(np.int64)).view(np.uint64)
    width = len(str(rest.max(initial=0))) + int(negative.any())
    text = np.zeros((*numbers.shape, width), np.uint8)
    for column in reversed(range(width)):
        higher = rest // 10
        digit = (rest - higher * 10).astype(np.uint8) + ord("0")
        text[..., column] = digit if column == width - 1 else digit * (rest > 0)
        rest = higher
    text[negative, 0] = ord("-")
    return text.view(f"S{width}")[..., 0]


def side_by_side(*parts: Array | bytes) -> Array:
    """Cells joined elementwise, with broadcasting."""
    arrays = [np.asarray(part) for part in parts]
    layout = [(str(place), f"V{array.itemsize}") for place, array in enumerate(arrays)]
    joined = np.empty(np.broadcast_shapes(*(array.shape for array in arrays)), layout)
    for (name, dtype), array in zip(layout, arrays, strict=True):
        joined[name] = array.view(dtype)
    return joined.view(f"S{joined.itemsize}")


def by_row(matrix: Array) -> Array:
    """Each row of cells as one cell."""
    return np.ascontiguousarray(matrix).view(f"S{matrix.itemsize * matrix.shape[1]}")[:, 0]


def text_of(*parts: Array | bytes) -> bytes:
    return side_by_side(*parts).tobytes().translate(None, b"\0")


def state_batches(table: Table, task: str) -> Iterator[slice]:
    size = 1 + _BATCH_TRANSITIONS // table.base
    for first in range(0, table.states, size):
        report(task, first, table.states)
        yield slice(first, first + size)


def line_ends(text: str) -> int:
    """As `text.count("\\n")`, which is five times slower on a long text."""
    if len(text) < 2**12 or not text.isascii():
        return text.count("\n")
    return int(np.count_nonzero(np.frombuffer(text.encode(), np.uint8) == ord("\n")))


def scan(text: bytes, blanks: bytes = b" \t") -> tuple[Array, bytes]:
    """The unsigned numbers in ASCII text, and its skeleton: no blanks, and `0` for each number.

    A number past 63 bits comes out as `TOO_LARGE`. The skeleton lets the caller check the layout
    of many lines by comparing bytes.

    Each number is read as the 64-bit word of the eight bytes that end with its last digit. The
    bytes before its first digit are shifted out, and three multiplications join the digits into
    pairs, fours and the whole. Text with a longer number takes NumPy's slower parser.
    """
    data = np.frombuffer(b"".join([_MARGIN, text, b" "]), np.uint8)
    is_digit = data - np.uint8(ord("0")) < 10
    ends_number = is_digit[:-1] > is_digit[1:]
    # The top bit marks the digits before a number's last, which then go with the blanks.
    marked = data[:-1] | (is_digit[:-1] ^ ends_number).view(np.uint8) * np.uint8(0x80)
    skeleton = marked.tobytes().translate(_DIGITS_TO_ZERO, blanks + _MARKED)
    # The eight bytes up to each number's last digit, the earliest in the lowest place.
    windows = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))
    words = windows[ends_number[7:].nonzero()[0]]
    words ^= _ZEROS
    # Mark the bytes that are no digit. As a float, the marks' exponent tells the last of them.
    marks = words + _BYTES * np.uint64(0x76) & _BYTES * np.uint64(0x80)
    if not marks.all():  # some number has eight digits or more
        return np.fromstring(text.translate(_DIGITS_ONLY), np.int64, sep=" "), skeleton
    before_digits = (
        marks.view(np.int64).astype(float).view(np.uint64) >> np.uint64(52)
    ) - np.uint64(1022)
    words >>= before_digits
    words <<= before_digits
    for bits, mask in _MERGES:  # neighbouring groups of digits, into groups twice as long
        words *= np.uint64(10 ** (bits // 8) << bits | 1)
        words >>= np.uint64(bits)
        words &= np.uint64(mask)
    return words.view(np.int64), skeleton
