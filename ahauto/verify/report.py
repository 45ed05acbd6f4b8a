"""The rows of a verification, and how one is run."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, NamedTuple

from ahauto.common.arguments import brief
from ahauto.common.notebook import html_table
from ahauto.errors import LimitError


@dataclass(frozen=True)
class Check:
    name: str
    kind: Literal["proof", "comparison"]
    """A proof holds for all k; a comparison only where it looked."""
    range: str
    status: Literal["passed", "failed", "not run"] = "passed"
    compared: int | None = None
    nonzero: int | None = None
    detail: str = ""


@dataclass(frozen=True)
class Report:
    p: int
    checks: tuple[Check, ...]
    precision: int = 1
    """The r of the modulus p^r."""

    HEADING: ClassVar = ("check", "kind", "range", "values", "non-zero", "result")
    NUMBER_COLUMNS: ClassVar = (3, 4)

    @property
    def ok(self) -> bool:
        """No check failed. Some may not have been run."""
        return all(check.status != "failed" for check in self.checks)

    def __bool__(self) -> bool:
        return self.ok

    def table(self) -> tuple[list[tuple[str, ...]], list[str]]:
        """The rows that `ahauto verify` prints, and the notes beneath them."""
        notes = list(dict.fromkeys(check.detail for check in self.checks if check.detail))
        rows = []
        for check in self.checks:
            kind = "proof" if check.kind == "proof" else "finite"
            result: str = "FAILED" if check.status == "failed" else check.status
            result += f" [{notes.index(check.detail) + 1}]" if check.detail else ""
            counts = ("-" if n is None else f"{n:,}" for n in (check.compared, check.nonzero))
            covered = "-" if check.status == "not run" else check.range
            rows.append((check.name, kind, covered, *counts, result))
        return rows, [f"[{number}] {note}" for number, note in enumerate(notes, 1)]

    def _repr_html_(self) -> str:
        rows, notes = self.table()
        return html_table(rows, self.HEADING, self.NUMBER_COLUMNS, notes)


class Comparison(NamedTuple):
    range: str
    indices: Iterable[int]
    found: Iterable[int]
    expected: Iterable[int]


Task = Callable[[], Check]


def proof(name: str, find_flaw: Callable[[], str | None]) -> Task:
    def run(row: Check) -> Check:
        return replace(row, status="failed", detail=flaw) if (flaw := find_flaw()) else row

    return lambda: _guarded(Check(name, "proof", "all k"), run)


def comparison(name: str, compute: Callable[[], Comparison]) -> Task:
    def run(row: Check) -> Check:
        covered, *columns = compute()
        triples = list(zip(*columns, strict=True))
        if not triples:
            return replace(row, status="not run", detail="the range is too short (--terms)")
        nonzero = sum(bool(expected) for _, _, expected in triples)
        row = replace(row, range=covered, compared=len(triples), nonzero=nonzero)
        for index, found, expected in triples:
            if found != expected:
                detail = f"at {brief(index)}: {found}, but expected {expected}"
                return replace(row, status="failed", detail=detail)
        return row

    return lambda: _guarded(Check(name, "comparison", ""), run)


def _guarded(row: Check, run: Callable[[Check], Check]) -> Check:
    try:
        return run(row)
    except LimitError as error:
        return replace(row, status="not run", detail=str(error.__cause__ or error))
    except MemoryError:
        return replace(row, status="not run", detail="out of memory")
    except Exception as error:  # a method that crashes has failed, and the others still count
        return replace(row, status="failed", detail=f"{type(error).__name__}: {error}")
