"""Large indices at which W is not trivially zero. At a random large index it nearly always is."""

import random

from ahauto.common.arguments import check_integer, check_power
from ahauto.common.integers import from_digits


def sample_support(p: int, digits: int, count: int, seed: int = 0) -> list[int]:
    """Indices k with about this many base-p digits, most of which have W_k ≠ 0.

    k − 1 is a run of low digits p − 1, possibly empty, and then digits that sum to at most 2p − 2.
    Modulo a higher power p^r, every other k is instead a sum of up to r·p powers of p.
    The choice looks at digits only, never at W, so it cannot hide a wrong zero.
    """
    (p, r), digits = (
        check_power(p, odd=True),
        check_integer("the number of digits", digits, least=2),
    )
    chance = random.Random(seed)
    return [
        _sum_of_powers(p, digits, r * p, chance) if r > 1 and i % 2 else _sample(p, digits, chance)
        for i in range(check_integer("count", count))
    ]


def _sum_of_powers(p: int, length: int, most: int, chance: random.Random) -> int:
    """An odd number of them, since most terms at an even index are zero."""
    places = chance.choices(range(length), k=2 * chance.randrange(most // 2))
    return int(sum(p**place for place in [length - 1, *places]))


def _sample(p: int, length: int, chance: random.Random) -> int:
    kind = chance.random()
    if kind < 0.25:  # the λ part, which vanishes at most odd sums
        run, total = 0, chance.choice([p - 2, max(1, chance.randrange(0, p - 1, 2))])
    else:
        run = chance.choice([0, chance.randrange(length - 1)])
        total = chance.choice([p - 1, 2 * p - 2]) if kind < 0.95 else chance.randrange(1, 2 * p - 1)
    digits = [p - 1] * run + [0] * (length - run - 1) + [1]
    total -= 1
    while total:
        place = chance.randrange(run, length)
        share = min(chance.randint(1, 1 + total // 2), total, p - 1 - digits[place])
        digits[place] += share
        total -= share
    return from_digits(digits, p) + 1
