"""Deciding a statement for every index, by linear algebra."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ahauto.automata.representations.random_support import sample_non_zero
from ahauto.common.arguments import brief, check_power, warn
from ahauto.common.integers import to_decimal, to_digits
from ahauto.errors import AhautoError, LimitError
from ahauto.expressions.evaluating.building import Builder
from ahauto.expressions.evaluating.solving import Solutions
from ahauto.expressions.nodes import Expression, Node, NonZero, negation
from ahauto.expressions.parsing.syntax import within_depth
from ahauto.expressions.reading.statements import Statement
from ahauto.limits import DEFAULT_LIMITS, MAX_SERIES_PRIME, Limits
from ahauto.sequences.theorems import Theorem, theorems
from ahauto.sources import Definitions, Opener, SourceLike
from ahauto.sources.names import Names

_SCANNED = 32  # indices that are looked up first: most false guesses fail among them
_SAMPLED_TERMS, _SAMPLED_DIGITS = 3, 16  # a TRUE is checked at one index for each term and length
_SHORT_SUM = 2_000  # up to this index the check adds up a sum term by term, which takes no time


@dataclass(frozen=True)
class Decision:
    """It is truthy if the statement holds."""

    statement: str
    verdict: bool
    counterexample: int | None = None
    """The least index at which it is false. None when decided `eventually`."""
    bound: int | None = None
    """When it holds `eventually`, the least index from which it does."""
    terms: Mapping[str, int] = field(default_factory=dict, hash=False)
    """The statement's terms at the counterexample."""
    moduli: tuple[int | None, ...] = ()
    """Modulo what terms were compared; None stands for outputs compared as they are."""
    variable: str = "n"
    reading: str = ""
    """The statement as it was read, with brackets wherever precedence could be doubted."""

    def __bool__(self) -> bool:
        return self.verdict

    def __str__(self) -> str:
        if self.counterexample is not None:
            return f"FALSE at {self.variable} = {to_decimal(self.counterexample)}"
        if self.bound is not None:
            return f"TRUE from {self.variable} = {to_decimal(self.bound)}"
        return str(self.verdict).upper()


def decide(
    source: SourceLike,
    statement: str,
    *,
    eventually: bool = False,
    define: Definitions | None = None,
    modulus: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Decision:
    """Whether the statement holds for every n ≥ 0, or `eventually` for all but finitely many.

    >>> decision = decide(7, "W[p*n+1] = W[n+1]")
    >>> bool(decision), decision.counterexample
    (False, 12)
    >>> print(decide(7, "n%(p-1)!=0 => W[p*n+1] = W[n+1]"))
    TRUE
    """
    return Decider(Opener(limits, modulus, define).names(source)).decide(statement, eventually)


def decide_theorems(
    p: int, *, limits: Limits = DEFAULT_LIMITS
) -> Iterator[tuple[Theorem, Decision]]:
    """Decide the bundled identities, and yield each as it is settled."""
    p, r = check_power(p, odd=True)
    if p > MAX_SERIES_PRIME:
        raise LimitError(f"the bundled identities are decided up to p = {MAX_SERIES_PRIME:,}")
    decider = Decider(Opener(limits).names(p**r))
    for theorem in theorems(p**r):
        if theorem.identity:
            yield theorem, decider.decide(theorem.identity)


class Decider:
    def __init__(self, names: Names) -> None:
        self._names, self._builder = names, Builder(names.source.base, names.source.limits)

    @within_depth()
    def decide(self, text: str, eventually: bool = False) -> Decision:
        statement = self._names.statement(text)
        failure = negation(statement.condition)
        moduli = tuple(sorted(statement.moduli, key=lambda each: each or 0))
        scope = "all but finitely many" if eventually else "all"
        reading = f"for {scope} {statement.variable}: {statement.text}"
        decision = Decision(text, True, moduli=moduli, variable=statement.variable, reading=reading)
        if eventually:
            if (bound := Solutions(failure, self._builder).end()) is None:
                return replace(decision, verdict=False)
            self._confirm(failure, {bound + i: i < 0 for i in range(-bool(bound), _SCANNED)})
            decision = replace(decision, bound=bound)
        elif (index := self._least(failure)) is not None:
            terms = self._terms(statement, index)
            return replace(decision, verdict=False, counterexample=index, terms=terms)
        self._confirm_truth(statement, decision.bound or 0)
        return decision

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

    def _terms(self, statement: Statement, index: int) -> dict[str, int]:
        terms = {}
        for name, place, expression in statement.terms:
            label = f"{name}[{to_decimal(place[0] * index + place[1])}]" if place else name
            terms[label] = int(self._builder.look_up(expression, [index])[0])
        return terms

    def _confirm_truth(self, statement: Statement, bound: int) -> None:
        """Look the statement up where its guards first hold, and where its terms are not zero."""
        indices = {bound}
        for column, guard in statement.guards:
            with suppress(LimitError):  # the verdict stands without it
                if (first := self._least(guard)) is None:
                    warn(f"the guard at column {column} is never satisfied, so it says nothing")
                indices.add(first or 0)
        length = _SAMPLED_DIGITS + len(to_digits(max(indices), self._builder.base))
        varying = [term for _, place, term in statement.terms if not place or place[0]]
        with suppress(LimitError):
            for node, modulus in [*dict.fromkeys(varying)][:_SAMPLED_TERMS]:
                # Outputs with no modulus are told from zero by their support, in any field.
                term = node if modulus else NonZero(node, None)
                indices.update(sample_non_zero(self._builder.form(term, modulus or 2), length))
        for is_far in (False, True):
            chosen = [k for k in sorted(indices) if k >= bound and (k > _SHORT_SUM) == is_far]
            with suppress(LimitError):
                self._confirm(statement.condition, dict.fromkeys(chosen, True))
