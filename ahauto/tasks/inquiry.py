"""The search for the counterexamples of one statement, with every answer checked by look-ups.

Its indices are read together, so an *index* here is the one number that encodes them all.
"""

from contextlib import suppress
from fractions import Fraction

from ahauto.automata.representations.random_support import sample_non_zero
from ahauto.common.arguments import brief, warn
from ahauto.common.integers import to_decimal, to_digits
from ahauto.errors import AhautoError, LimitError
from ahauto.expressions.evaluating.building import Builder
from ahauto.expressions.evaluating.solving import Solutions
from ahauto.expressions.nodes import All, Expression, Node, NonZero, negation, product
from ahauto.expressions.reading.affine import ONE
from ahauto.expressions.reading.statements import Statement

_SCANNED = 32  # indices that are looked up first: most false guesses fail among them
_SAMPLED_TERMS, _SAMPLED_DIGITS = 3, 16  # a TRUE is checked at one index for each term and length
_SHORT_SUM = 2_000  # up to this index the check adds up a sum term by term, which takes no time


class Inquiry:
    def __init__(self, statement: Statement, builder: Builder) -> None:
        self._statement = statement
        self._builder = builder.over(track.symbol for track in statement.tracks.values())
        self._tracks, self._failure = (
            self._builder.tracks,
            self._valid(negation(statement.condition)),
        )
        _ = self._tracks.letters  # too many are refused before any work

    def counterexample(self) -> tuple[dict[str, int], dict[str, int]] | None:
        """The values of the indices and of the terms, at one with the fewest digits."""
        if (index := self._least(self._failure)) is None:
            self._confirm_truth(0)
            return None
        point, terms = self._tracks.decoded(index) | {ONE: 1}, {}
        for name, arguments, expression in self._statement.terms:
            with suppress(KeyError):  # an exponent has no track of its own
                places = [
                    sum((point[x] * c for x, c in each.items()), Fraction(0)) for each in arguments
                ]
                name += "".join(f"[{to_decimal(int(each))}]" for each in places)
                terms[name] = int(self._builder.look_up(expression, [index])[0])
        return self._values_at(index), terms

    def bound(self) -> int | None:
        """For one index: the least value from which the statement holds, if there is one."""
        if (end := Solutions(self._failure, self._builder).end()) is None:
            return None
        self._confirm(self._failure, {end + i: i < 0 for i in range(-bool(end), _SCANNED)})
        self._confirm_truth(end)
        return end and 1 + max(self._values_at(end - 1).values())

    def _values_at(self, index: int) -> dict[str, int]:
        point, values = self._tracks.decoded(index), {}
        for letter, (symbol, slope) in sorted(self._statement.tracks.items()):
            length = len(to_digits(point[symbol], self._tracks.base))
            values[letter] = (length - 1) // slope if slope else point[symbol]
        return values

    def _valid(self, condition: Node) -> Node:
        validity = self._statement.validity
        return All((*validity, condition)) if validity else condition

    def _least(self, condition: Node) -> int | None:
        early = self._builder.look_up(Expression(condition, None), list(range(_SCANNED)))
        if early.any():
            return int(early.argmax())
        index = next(Solutions(condition, self._builder).indices_from(0), None)
        if index is not None:
            self._confirm(condition, {max(0, index - 1): False, index: True})
        return index

    def _confirm(self, condition: Node, claimed: dict[int, bool]) -> None:
        found = self._builder.look_up(Expression(condition, None), list(claimed))
        for (index, claim), value in zip(claimed.items(), found, strict=True):
            if claim != value:
                raise AhautoError(
                    "internal error, please report it: the algebra and the look-ups disagree at "
                    f"{brief(index)}, so there is no verdict"
                )

    def _confirm_truth(self, start: int) -> None:
        """Look the statement up where its guards first hold, and where its terms are not zero."""
        indices = {start}
        for column, guard in self._statement.guards:
            with suppress(LimitError):  # the verdict stands without it
                if (first := self._least(self._valid(guard))) is None:
                    warn(f"the guard at column {column} is never satisfied, so it says nothing")
                indices.add(first or 0)
        length = _SAMPLED_DIGITS + len(to_digits(max(indices), self._tracks.letters))
        terms = [each.expression for each in self._statement.terms]
        varying = [each for each in dict.fromkeys(terms) if self._builder.facts.symbols(each.node)]
        with suppress(LimitError):
            for node, modulus in varying[:_SAMPLED_TERMS]:
                # Outputs with no modulus are told from zero by their support, modulo any prime.
                term = node if modulus else NonZero(node, None)
                term = product([*self._statement.validity, term])
                indices.update(sample_non_zero(self._builder.form(term, modulus or 2), length))
        for is_far in (False, True):
            chosen = [
                k for k in sorted(indices) if k >= start and (self._size(k) > _SHORT_SUM) == is_far
            ]
            with suppress(LimitError):
                self._confirm(self._failure, dict.fromkeys(chosen, False))

    def _size(self, index: int) -> int:
        return max(self._tracks.decoded(index).values())
