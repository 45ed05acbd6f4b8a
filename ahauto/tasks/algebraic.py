"""The sequence of the coefficients of an algebraic power series."""

from collections.abc import Iterable
from fractions import Fraction

from ahauto.automata.generating.christol import check_equation_size, christol
from ahauto.automata.generating.roots import Root, series_roots
from ahauto.automata.linear import LinearRepresentation, to_public
from ahauto.automata.words import Order, check_order
from ahauto.common.arguments import brief, check_integer, check_prime
from ahauto.errors import InputError
from ahauto.expressions.reading.equations import read_equation
from ahauto.limits import DEFAULT_LIMITS, Limits

_LISTED_ROOTS, _LISTED_TERMS = 12, 6


def algebraic(
    p: int,
    equation: str,
    initial: Iterable[int | Fraction] = (),
    *,
    order: Order = "msd",
    limits: Limits = DEFAULT_LIMITS,
) -> LinearRepresentation:
    """A minimal representation of the power series y(x) over F_p that solves the equation.

    Where there are several, `initial` picks one by its first terms.

    >>> catalan = algebraic(3, "x*y^2 - y + 1")
    >>> [catalan.value(n) for n in range(8)]
    [1, 1, 2, 2, 2, 0, 0, 0]
    """
    p, order = check_prime(p), check_order(order)
    check_equation_size(p, 0, 0)
    wanted, polynomial = _residues(initial, p), read_equation(equation, p)
    check_equation_size(p, *map(int, polynomial.degrees()))
    if not (roots := series_roots(polynomial)):
        raise InputError(f"no power series y(x) over F_{p} solves the equation")
    fitting = [root for root in roots if root.terms(len(wanted)) == wanted]
    if not fitting:
        raise InputError(
            f"no root over F_{p} has these first terms; there is only {_listed(roots)}"
        )
    if len(fitting) > 1:
        raise InputError(
            f"{len(fitting)} power series over F_{p} fit: {_listed(fitting)}; "
            "--initial picks one by its first terms"
        )
    return to_public(christol(fitting[0].factor, fitting[0].series, limits).in_order(order))


def _residues(initial: object, p: int) -> list[int]:
    if isinstance(initial, str) or not isinstance(initial, Iterable | None):
        raise InputError(f"the initial terms must be a list of numbers, not {brief(initial)}")
    residues = []
    for term in () if initial is None else initial:
        if not isinstance(term, Fraction):
            term = Fraction(check_integer("an initial term", term, least=None))
        if term.denominator % p == 0:
            raise InputError(f"an initial term has a denominator that is 0 modulo {p}")
        residues.append(term.numerator * pow(term.denominator, -1, p) % p)
    return residues


def _listed(roots: list[Root]) -> str:
    """With enough terms to tell them apart."""
    count = _LISTED_TERMS
    while len({tuple(root.terms(count)) for root in roots}) < len(roots):
        count *= 2
    starts = sorted(root.terms(count) for root in roots)
    while count > _LISTED_TERMS and len({tuple(each[: count - 1]) for each in starts}) == len(
        roots
    ):
        count -= 1
    shown = [",".join(map(str, each[:count])) + ",…" for each in starts[:_LISTED_ROOTS]]
    return " and ".join(shown) + " and more" * (len(roots) > _LISTED_ROOTS)
