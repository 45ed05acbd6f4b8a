"""The options that take one of a few words. The library and the command line share these lists."""

from typing import Literal, get_args

from ahauto.common.arguments import check_choice

SequenceName = Literal["W", "rho", "delta", "eta", "support"]
Route = Literal["auto", "paper", "fast", "algebraic", "definition"]
Format = Literal["json", "walnut", "dot", "linear", "relations", "latex"]
View = Literal["dfao", "linear", "support", "sequence"]
Method = Literal["recurrence", "recovery"]

SEQUENCES: tuple[SequenceName, ...] = get_args(SequenceName)
ROUTES: tuple[Route, ...] = get_args(Route)
FORMATS: tuple[Format, ...] = get_args(Format)
VIEWS: tuple[View, ...] = get_args(View)
METHODS: tuple[Method, ...] = get_args(Method)


def check_sequence(name: object) -> SequenceName:
    return check_choice("the sequence", name, SEQUENCES)
