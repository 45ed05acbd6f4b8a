"""Determinisation and counting as plain loops, compiled by Numba.

Each call does a bounded share of the work, so that the caller can check limits and answer Ctrl-C.
Only `loading` imports this module. Indices are unsigned, which spares a test for negative ones.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from ahauto.common.arrays import Array

VALUE_BITS = 8  # an entry of a sparse vector is its coordinate, and then its value


def _compiled(signature: str) -> Callable[[Callable[..., Any]], Any]:
    def decorate(function: Callable[..., Any]) -> Any:
        try:
            return numba.njit(signature, nogil=True, cache=True)(function)
        except Exception:  # the cache cannot be written, or is damaged
            return numba.njit(signature, nogil=True)(function)

    return decorate


@_compiled("i8(u8)")
def hash_of(total: Any) -> Any:
    """31 bits, from the sum of a vector's entries times their coordinates' factors."""
    return (total ^ total >> np.uint64(32)) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(33)


@_compiled("void(i8[::1], u4[::1], i8)")
def rehash(slots: Array, hashes: Array, count: int) -> None:
    """A slot holds a line's hash above its number, or −1."""
    mask = len(slots) - 1
    for line in range(count):
        slot = np.int64(hashes[line]) & mask
        while slots[slot] >= 0:
            slot = (slot + 1) & mask
        slots[slot] = np.int64(hashes[line]) << 32 | line


@_compiled(
    "i8(i8, i8, i8, i8[::1], u2[::1], u2[::1], u1[::1], u1[:, ::1], u1[::1], u8[::1], "
    "u4[::1], i8[::1], u4[::1], i8[::1], i4[:, ::1], u1[:, ::1])"
)
def visit_lines(
    first: int,
    stop: int,
    found: int,
    row_starts: Array,
    digits: Array,
    targets: Array,
    weights: Array,
    products: Array,
    inverses: Array,
    factors: Array,
    pool: Array,
    starts: Array,
    hashes: Array,
    slots: Array,
    transitions: Array,
    multipliers: Array,
) -> int:
    """Find the successors of the lines from `first` to `stop`. Returns how many are now known.

    Line i has the entries pool[starts[i]:starts[i + 1]], in any order. Each line takes three steps.

    1. Multiply it by all the matrices at once. The image on a digit is the dense row sums[digit],
       and touched[digit] lists the coordinates at which that is not zero.
    2. Divide each image by its first entry, which becomes the multiplier, and hash it. The hash is
       a sum over the entries, so they need no sorting.
    3. Look each image up, comparing it in full, and add it to the pool if it is new. Then set the
       touched entries back to zero, so that `sums` is all zeros between two lines.
    """
    base, dimension, mask = transitions.shape[1], len(factors), len(slots) - 1
    modulus = np.uint32(len(inverses))
    sums = np.zeros((base, dimension), np.uint32)
    touched = np.empty((base, dimension + 1), np.uint16)
    counts, sizes = np.zeros(base, np.uint32), np.zeros(base, np.uint32)
    codes, held = np.zeros(base, np.int64), np.zeros(base, np.int64)
    for line in range(first, stop):
        for entry in pool[starts[line] : starts[line + 1]]:
            source, value = entry >> VALUE_BITS, np.uint32(entry & 255)
            for i in range(np.uint64(row_starts[source]), np.uint64(row_starts[source + 1])):
                on, target = digits[i], targets[i]
                touched[on, counts[on]] = target
                counts[on] += sums[on, target] == 0
                sums[on, target] += value * weights[i]

        for digit in range(base):
            size, lead = np.uint32(0), dimension
            for i in range(counts[digit]):
                target = touched[digit, i]
                sums[digit, target] = residue = np.uint32(sums[digit, target]) % modulus
                touched[digit, size] = target
                size += np.uint32(residue != 0)
                lead = min(lead, np.int64(target) if residue else dimension)
            multipliers[line, digit] = scalar = sums[digit, lead] if size else 0
            inverse, code = inverses[scalar], np.uint64(0)
            for i in range(size):
                target = touched[digit, i]
                sums[digit, target] = unit = products[inverse, sums[digit, target]]
                code += factors[target] * np.uint64(unit)
            codes[digit], sizes[digit], counts[digit] = hash_of(code), size, 0

        for digit in range(base):  # a loop of its own lets these reads wait for memory together
            held[digit] = slots[codes[digit] & mask]
        for digit in range(base):
            slot, size = codes[digit] & mask, sizes[digit]
            content = held[digit] if held[digit] >= 0 else slots[slot]
            while content >= 0:
                other = content & 0xFFFFFFFF
                if content >> 32 == codes[digit] and starts[other + 1] - starts[other] == size:
                    differences = 0
                    for i in range(np.uint64(starts[other]), np.uint64(starts[other + 1])):
                        differences += (
                            sums[digit, np.uint32(pool[i] >> VALUE_BITS)] != pool[i] & 255
                        )
                    if not differences:
                        break
                slot = (slot + 1) & mask
                content = slots[slot]
            else:
                other, slots[slot], hashes[found] = found, codes[digit] << 32 | found, codes[digit]
                for i in range(size):
                    target = touched[digit, i]
                    pool[starts[found] + i] = np.uint32(target) << VALUE_BITS | sums[digit, target]
                starts[found + 1] = starts[found] + size
                found += 1
            transitions[line, digit] = other
            for i in range(size):
                sums[digit, touched[digit, i]] = 0
    return found


@_compiled("i8(i8, i8, i8, i4[:, ::1], u1[:, ::1], u1[:, ::1], u1[::1], u1[::1], i4[::1], i4[::1])")
def discover_pairs(
    first: int,
    stop: int,
    found: int,
    transitions: Array,
    multipliers: Array,
    products: Array,
    missing: Array,
    is_spent: Array,
    state_of: Array,
    queue: Array,
) -> int:
    """Number the pairs (line, scalar) that the states from `first` to `stop` lead to.

    `missing` counts each line's scalars that have no state yet. A line is spent once none of its
    successors misses any. Stops as soon as there are more states than the queue holds.
    """
    modulus, base = np.uint32(len(products)), np.uint64(transitions.shape[1])
    open_digits = np.empty(base + np.uint64(1), np.uint64)
    for state in range(np.uint64(first), np.uint64(stop)):
        line, scalar = np.uint32(queue[state]) // modulus, np.uint32(queue[state]) % modulus
        if is_spent[line]:
            continue
        count = np.uint64(0)
        for digit in range(base):
            open_digits[count] = digit
            count += np.uint64(missing[np.uint32(transitions[line, digit])] != 0)
        is_spent[line] = count == 0
        for i in range(count):
            target = np.uint32(transitions[line, open_digits[i]])
            cell = np.uint32(target * modulus + products[scalar, multipliers[line, open_digits[i]]])
            if state_of[cell] < 0:
                if found == len(queue):
                    return found + 1
                queue[found], state_of[cell] = cell, found
                missing[target] -= 1
                found += 1
    return found


@_compiled("void(i8, i8, i4[:, ::1], u1[:, ::1], u1[:, ::1], i4[::1], i4[:, ::1])")
def write_rows(
    first: int,
    stop: int,
    transitions: Array,
    multipliers: Array,
    products: Array,
    state_of: Array,
    rows: Array,
) -> None:
    """The rows of all states on these lines. A line's states share what they look up."""
    modulus, base = np.uint32(len(products)), np.uint64(transitions.shape[1])
    for line in range(np.uint64(first), np.uint64(stop)):
        for scalar in range(modulus):
            state = state_of[np.uint32(line * modulus + scalar)]
            if state >= 0:
                for digit in range(base):
                    product = products[scalar, multipliers[line, digit]]
                    cell = np.uint32(np.uint32(transitions[line, digit]) * modulus + product)
                    rows[np.uint32(state), digit] = state_of[cell]


@_compiled("void(i4[:, ::1], u1[:, ::1], i8[:, :, ::1], i8[::1], i8[:, :, ::1], i8[::1], i8)")
def add_rotated(
    transitions: Array,
    turns: Array,
    counts: Array,
    lengths: Array,
    sums: Array,
    new_lengths: Array,
    limb_bits: int,
) -> None:
    """sums[line, :, j] = Σ counts[target, :, j + turn], as integers of `lengths[target]` limbs.

    `transitions`, `turns`, `sums` and `new_lengths` may be those of some lines only.

    The last axis of `counts` and `sums` holds its cycle twice, so that a rotation is a slice.
    """
    cycle = np.uint64(counts.shape[2] // 2)
    total = np.zeros((counts.shape[1] + 1, counts.shape[2] // 2), np.int64)
    for line in range(len(transitions)):
        length = 0
        for digit in range(transitions.shape[1]):
            target, turn = np.uint32(transitions[line, digit]), np.uint64(turns[line, digit])
            length = max(length, lengths[target])
            for limb in range(lengths[target]):
                for j in range(cycle):
                    total[limb, j] += counts[target, limb, j + turn]
        limb = 0
        while limb < length:
            carried = 0
            for j in range(cycle):
                sums[line, limb, j] = sums[line, limb, j + cycle] = (
                    total[limb, j] & (1 << limb_bits) - 1
                )
                carried |= total[limb, j] >> limb_bits
                total[limb + 1, j] += total[limb, j] >> limb_bits
                total[limb, j] = 0
            limb += 1
            length += carried != 0 and limb == length
        new_lengths[line] = length
