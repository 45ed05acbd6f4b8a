"""The sequences of Clare's paper as linear representations over F_p, read lsd first."""

from typing import Literal

from ahauto.checks import check_choice

SequenceName = Literal["W", "rho", "delta", "eta", "support"]
SEQUENCES: tuple[SequenceName, ...] = ("W", "rho", "delta", "eta", "support")


def check_sequence(name: object) -> SequenceName:
    return check_choice("the sequence", name, SEQUENCES)
