"""Modulo p^r: the compiler against the recurrence, the p-adic recovery and the direct formula."""

from collections.abc import Callable, Iterator
from functools import cache, partial

from ahauto import recovery, reference
from ahauto.automata.words import ORDERS, Order
from ahauto.sources import Opener
from ahauto.verify.bench import Bench, below
from ahauto.verify.report import Comparison, Task, comparison, proof
from ahauto.verify.sampling import sample_support

_DIGITS, _SAMPLES = 30, 40


def power_tasks(bench: Bench) -> Iterator[Task]:
    yield from _proofs(bench)
    yield from _on_range(bench)
    yield from _on_support(bench)


def _proofs(bench: Bench) -> Iterator[Task]:
    from ahauto.verify.identities import difference

    lower = bench.p ** (bench.r - 1)

    def differs_below(name: str) -> str | None:
        below_it = Opener(bench.limits).source(lower, name).sparse_form()
        return difference(bench.source.family()[name].sparse_form(), below_it)

    for name in ("W", "rho", "eta"):
        yield proof(
            f"{name} reduced modulo {lower} = {name} modulo {lower}", partial(differs_below, name)
        )
    yield from bench.table_proofs()


def _on_range(bench: Bench) -> Iterator[Task]:
    p, r, count = bench.p, bench.r, bench.count

    def terms(name: str) -> list[int]:
        return list(bench.source.family()[name].terms(range(count)))

    @cache
    def recovered_w() -> list[int]:
        return reference.convolution(p, recovery.section(p, count, r), r)

    def table_against_recovery(order: Order) -> Comparison:
        return below("k", bench.by_table(order, count), recovered_w())

    def fixed_point() -> list[int]:
        """L = θC/C, and G = C(−X)."""
        return [(-1) ** n * each % p**r for n, each in enumerate(recovery.logarithm(p, count, r))]

    yield from bench.table_comparisons()
    yield bench.against_w("lookup", lambda _: terms("W"))
    for order in ORDERS:
        yield comparison(
            f"{order} DFAO = recovery (9.3, 9.5)", partial(table_against_recovery, order)
        )
    yield comparison("lookup = recovery (9.3, 9.5)", lambda: below("k", terms("W"), recovered_w()))
    yield comparison("rho = fixed point (9.3)", lambda: below("k", terms("rho"), fixed_point()))
    yield comparison(
        "rho = definition", lambda: below("k", terms("rho"), reference.rho_terms(p, count, r))
    )
    yield comparison(
        "eta = definition", lambda: below("k", terms("eta"), reference.eta_terms(p, count, r))
    )
    yield bench.against_w(
        "direct formula", lambda n: [reference.direct_formula(p, k, r) for k in range(n)], most=300
    )


def _on_support(bench: Bench) -> Iterator[Task]:
    indices = sample_support(bench.p**bench.r, _DIGITS, _SAMPLES)
    direct = cache(lambda k: reference.direct_formula(bench.p, k, bench.r))

    def compare(method: Callable[[int], int]) -> Comparison:
        found = list(map(method, indices))
        return Comparison(f"support, {_DIGITS} digits", indices, found, map(direct, indices))

    def by_table(order: Order, k: int) -> int:
        return bench.table(order).term(k)

    yield comparison("lookup = direct formula", partial(compare, bench.source.term))
    for order in ORDERS:
        yield comparison(
            f"{order} DFAO = direct formula", partial(compare, partial(by_table, order))
        )
