"""The search for the non-zero terms of a sparse representation, with no table."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ahauto.automata.representations.representation import Representation
from ahauto.automata.ring.arithmetic import Matrix
from ahauto.automata.ring.module import Module
from ahauto.automata.ring.residues import prime_and_exponent
from ahauto.automata.search import Search
from ahauto.automata.words import word_of
from ahauto.common.arrays import Array
from ahauto.limits import ENTRY_BYTES

_REMEMBERED = 512  # contexts; consecutive solutions share most of their digits


class _Block(NamedTuple):
    """The indices that begin with a prefix. At the edge, those before the start are left out."""

    context: bytes
    prefix: int
    free: int
    options: Iterator[int]
    at_edge: bool
    hits_before: int = 0


class LinearSearch(Search):
    """The context is the row left · M[digits], as bytes. The slack of r is the module of the
    columns M[word] · right over the words of length r. Digits can be completed exactly when their
    row is not orthogonal to it.
    """

    def __init__(self, form: Representation) -> None:
        self._msd, self._stored_entries = form.in_order("msd"), 0
        self._images = lru_cache(_REMEMBERED // 8)(self._find_images)
        self._next_row = lru_cache(_REMEMBERED)(self._find_next_row)
        self._meeting = lru_cache(_REMEMBERED)(self._find_meeting)
        no_slack = Module(form.dimension, form.arithmetic)
        no_slack.extend(self._msd.transposed.start())
        longest_chain = form.dimension * prime_and_exponent(form.modulus)[1]  # of modules
        super().__init__(form.base, longest_chain, self._msd.left.tobytes(), no_slack)

    def candidates_for(self, value: int, start: int) -> Iterator[int]:
        """Ascending indices from `start`, among which are all that have this non-zero value.

        The indices that begin with the same digits form a block, and this walks the tree of blocks
        that hold a non-zero term. Two blocks with the same context and the same number of free
        digits have the same terms. So once a whole block has been found to lack the value, it is
        called barren and every block like it is skipped. The last index of a barren block is given
        too, although it lacks the value, so that the caller can count the effort and give up.
        """
        barren: set[tuple[bytes, int]] = set()
        while (first := self.at_least(start)) is not None:
            digits = word_of(first, self._base, "msd")
            path = [self._block(self._root, 0, digits, len(digits), True)]
            hits = 0
            while path:
                context, prefix, free, options, at_edge, hits_before = path[-1]
                if (digit := next(options, None)) is not None:
                    following = self._after(context, digit)
                    if (following, free - 1) not in barren:
                        still = at_edge and digit == digits[-free]
                        block = self._block(
                            following, prefix * self._base + digit, digits, free - 1, still
                        )
                        path.append(block._replace(hits_before=hits))
                    continue
                path.pop()
                hits += not free and int(self._msd.outputs(self._row(context))[0]) == value
                if hits == hits_before and not at_edge:
                    barren.add((context, free))
                    self._msd.arithmetic.limits.check_memory(len(barren) * (len(context) + 200))
                if hits == hits_before or not free:
                    yield (prefix + 1) * self._base**free - 1
            start = self._base ** len(digits)

    def _block(
        self, context: bytes, prefix: int, edge: list[int], free: int, at_edge: bool
    ) -> _Block:
        viable = self._viable(context, free - 1).tolist() if free else []
        options = (digit for digit in viable if not at_edge or digit >= edge[-free])
        return _Block(context, prefix, free, options, at_edge)

    def _after(self, context: bytes, digit: int) -> bytes:
        return self._next_row(context, digit)

    def _accepts(self, context: bytes) -> bool:
        return bool(self._msd.outputs(self._row(context))[0])

    def _viable_digits(self, context: bytes, slack: Module) -> Array:
        return self._meeting(context, slack)

    def _widened(self, slack: Module) -> Module:
        lsd = self._msd.transposed
        wider = Module(lsd.dimension, lsd.arithmetic)
        for block in lsd.images(slack.generators):
            wider.extend(block.rows)
        self._stored_entries += wider.generators.nnz
        lsd.arithmetic.limits.check_memory(ENTRY_BYTES * self._stored_entries)
        return wider

    def _fingerprint(self, slack: Module) -> bytes:
        return slack.fingerprint()

    def _find_images(self, context: bytes) -> Matrix:
        return self._msd.successors(self._row(context))

    def _find_next_row(self, context: bytes, digit: int) -> bytes:
        return bytes(self._images(context)[[digit]].toarray().tobytes())

    def _find_meeting(self, context: bytes, slack: Module) -> Array:
        products = self._msd.arithmetic.product(self._images(context), slack.generators.T.tocsr())
        return np.flatnonzero(np.diff(products.indptr))

    def _row(self, context: bytes) -> Matrix:
        return self._msd.arithmetic.from_array(np.frombuffer(context, np.int64))
