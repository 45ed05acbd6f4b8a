"""The relations and initial values that define a sequence, each a statement for `decide`."""

import re
from collections.abc import Iterator

from ahauto.automata.linear import LinearRepresentation, to_inner
from ahauto.automata.representations.subsequences import Subsequence, relations
from ahauto.automata.ring.dense import Dense
from ahauto.automata.words import word_of
from ahauto.common.integers import to_decimal
from ahauto.limits import DEFAULT_LIMITS


def write(minimal: LinearRepresentation, name: str) -> Iterator[bytes]:
    def term(subsequence: Subsequence, weight: int = 1) -> str:
        text = f"{weight}*{name}[{to_decimal(subsequence.step)}*n+{to_decimal(subsequence.offset)}]"
        return re.sub(r"(^|(?<=\[))1\*|\+0(?=\])", "", text)

    basis, found = relations(to_inner(minimal, Dense(minimal.modulus, DEFAULT_LIMITS)))
    for k in sorted({each.offset for each in basis}):
        value = minimal.read(word_of(k, minimal.base, minimal.order))
        yield f"{name}[{to_decimal(k)}] = {value}\n".encode()
    for subsequence, combination in found:
        right = " + ".join(term(each, weight) for weight, each in combination)
        yield f"{term(subsequence)} = {right or 0}\n".encode()
