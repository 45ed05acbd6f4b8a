"""Making a user's formula into one Walnut command that cannot be silently misread."""

import re
import warnings

from ahauto.automata.words import Order
from ahauto.common.arguments import brief
from ahauto.errors import AhautoError, AhautoWarning, InputError, LimitError
from ahauto.formats.indices import parse_integer

_MAX_LENGTH = 100_000
# Left out: what ends a string or a command, macros, and ` (which flips the digit order).
_FORBIDDEN = re.compile(r"[^A-Za-z0-9_ ()\[\],.+\-*/=<>!&|^~@?$]")
_PREFIX = re.compile(r"\?\s*\w*")
_QUANTIFIER = re.compile(r"\b[AEI]+\s*\w+(\s*,\s*\w+)*")
_TERM = re.compile(r"\.?\w+\s*\[([^\[\]]*)\]")


def checked_formula(formula: object, order: Order, base: int, largest_output: int) -> str:
    """The formula on one line, behind the numeration prefix of the automata it will meet."""
    if not isinstance(formula, str):
        raise InputError(f"a formula must be a string, not {brief(formula)}")
    if len(formula) > _MAX_LENGTH:
        raise LimitError(f"a formula has at most {_MAX_LENGTH:,} characters")
    text, prefix = " ".join(formula.split()), f"?{order}_{base}"
    if found := _FORBIDDEN.search(text):
        hint = "; write k%m=r as (Ej k=m*j+r)" if found[0] == "%" else ""
        raise InputError(f"a formula is one statement and cannot contain {found[0]!r}{hint}")
    for written in _PREFIX.findall(text):
        if written != prefix:
            raise InputError(
                f"the prefix {brief(written)} conflicts with the automaton's {prefix}, and Walnut "
                "would answer wrongly; leave it out, or change --order"
            )
    body = " ".join(_PREFIX.sub(" ", text).split())
    if not body:
        raise InputError("the formula is empty")
    _check_overflow(body, largest_output)
    if any(re.search(r"[\w)]\s*-", index) for index in _TERM.findall(body)):
        warnings.warn(
            "Walnut makes a comparison false wherever an index such as n-1 would be negative",
            AhautoWarning,
            stacklevel=1,
        )
    return f"{prefix} {body}"


def _check_overflow(formula: str, largest_output: int) -> None:
    """Walnut 6.2 folds constants and outputs in 32 bits, unchecked: 65536*65536=0 is TRUE."""
    text, indices = _QUANTIFIER.sub("&", formula), []
    while inner := _TERM.findall(text):
        indices += inner
        text = _TERM.sub(str(largest_output), text)
    for stretch in re.split(r"[=<>!&|^~,]", ",".join([text, *indices])):
        # Bound every partial result from above: variables count as 1, and nothing shrinks.
        bound = re.sub(r"[A-Za-z]\w*|\b0+\b", "1", re.sub(r"@\s*-?|\b_", "", stretch))
        bound = bound.replace("-", "+").replace("/", "*")
        bound = "(" * bound.count(")") + bound + ")" * bound.count("(")
        try:
            too_large = re.search(r"[+*]", bound) and parse_integer(bound) >= 2**31
        except AhautoError:
            continue  # not arithmetic that we know: Walnut will say what is wrong with it
        if too_large:
            raise InputError(
                "the arithmetic in this formula may pass 2^31, where Walnut 6.2 wraps around "
                "silently; `ahauto value` takes indices of any size"
            )
