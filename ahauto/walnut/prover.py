"""Deciding statements about a sequence, in a scratch Walnut home."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ahauto.automata.table import Table
from ahauto.automata.words import Order
from ahauto.common.arguments import brief, check_integer, check_range_length
from ahauto.common.choices import SequenceName
from ahauto.errors import InputError, LimitError
from ahauto.formats import walnut_writer
from ahauto.formats.files import PathLike, reporting, write_whole
from ahauto.limits import DEFAULT_LIMITS, WALNUT_SECONDS, Limits
from ahauto.sources import Source, SourceLike, open_prime, open_source
from ahauto.walnut import runner
from ahauto.walnut.formula import checked_formula
from ahauto.walnut.home import WORDS, make_folders
from ahauto.walnut.installation import launch_command
from ahauto.walnut.solutions import first_solutions
from ahauto.walnut.theorems import Theorem, theorems


@dataclass(frozen=True)
class Proof:
    """Walnut's answer. It is truthy if the statement is true, or has a solution."""

    formula: str
    verdict: bool | None
    """None if the formula has free variables."""
    seconds: float
    variables: tuple[str, ...] = ()
    solutions: tuple[tuple[int, ...], ...] = ()
    more: bool = False
    """Whether there are solutions besides these."""

    def __bool__(self) -> bool:
        return bool(self.solutions) if self.verdict is None else self.verdict


def prove(
    source: SourceLike,
    formula: str,
    *,
    order: Order | None = None,
    sequence: SequenceName | None = None,
    solutions: int = 10,
    walnut: PathLike | None = None,
    timeout: float = WALNUT_SECONDS,
    memory: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Proof:
    """Decide a formula in which the source is called W. A prime brings its companions too.

    >>> prove(3, "An Ek k>n & W[k]=@2").verdict
    True
    >>> prove(3, "W[k]=@2", solutions=3).solutions
    ((2,), (4,), (10,))
    """
    check_range_length(solutions := check_integer("the number of solutions", solutions, least=1))
    with _scratch(open_source(source, sequence, limits), order, timeout) as scratch:
        return scratch.decide(formula, walnut, memory, solutions)


def prove_theorems(
    p: int,
    *,
    order: Order = "msd",
    walnut: PathLike | None = None,
    timeout: float = WALNUT_SECONDS,
    memory: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Iterator[tuple[Theorem, Proof]]:
    """Run the bundled theorems that are feasible for p, and yield each as Walnut finishes it."""
    with _scratch(open_prime(p, None, limits), order, timeout) as scratch:
        if not (bundled := theorems(p)):
            raise LimitError(f"no bundled theorem is feasible for p = {p}; give a formula")
        for theorem in bundled:
            yield theorem, scratch.decide(theorem.formula, walnut, memory, 1)


class _Scratch:
    def __init__(self, home: Path, source: Source, order: Order, timeout: float) -> None:
        self._home, self._source, self.order, self._timeout = home, source, order, timeout
        self._runs = 0

    def decide(self, text: str, jar: PathLike | None, memory: str | None, count: int) -> Proof:
        base, limits = self._source.base, self._source.limits
        formula = checked_formula(text, self.order, base, self._largest_output())
        command = launch_command(jar, memory)
        for name in set(re.findall(r"([A-Za-z]\w*)\s*\[", formula)):
            self._provide(name)
        self._runs += 1
        outcome = runner.evaluate(command, self._home, f"run{self._runs}", formula, self._timeout)
        if outcome.verdict is not None:
            return Proof(formula, outcome.verdict, outcome.seconds)
        found = first_solutions(outcome.automaton, base, self.order, count + 1, limits)
        more = len(found) > count
        return Proof(formula, None, outcome.seconds, outcome.variables, tuple(found[:count]), more)

    @cached_property
    def _w(self) -> Table:
        return self._source.table(self.order)

    def _largest_output(self) -> int:
        if self._source.prime:
            return self._source.prime - 1
        return int(abs(self._w.outputs.astype(object)).max()) or 1

    def _provide(self, name: str) -> None:
        """Write the automaton of this name, once. Any name that we lack is Walnut's to refuse."""
        path = self._home / WORDS / f"{name}.txt"
        family = (
            open_prime(self._source.prime, None, self._source.limits).family()
            if self._source.prime
            else {}
        )
        if not path.exists() and (name == "W" or name in family):
            table = self._w if name == "W" else family[name].table(self.order)
            write_whole(path, walnut_writer.write(table))


@contextmanager
def _scratch(source: Source, order: Order | None, timeout: float) -> Iterator[_Scratch]:
    if not isinstance(timeout, int | float) or not 0 < timeout <= 10**6:
        raise InputError(f"the time-out must be 0 to 1,000,000 seconds, not {brief(timeout)}")
    with ExitStack() as stack:
        with reporting("create", "a scratch folder"):
            # The suffix keeps the random name from ending in "bin", which moves Walnut's home.
            home = Path(stack.enter_context(tempfile.TemporaryDirectory("-home", "ahauto-")))
        make_folders(home)
        yield _Scratch(home, source, source.resolved(order), timeout)
