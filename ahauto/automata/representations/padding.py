"""Whether a representation gives an index one value, however many zeros pad it."""

from collections import deque

from ahauto.automata.representations.representation import Representation
from ahauto.automata.ring.module import Module
from ahauto.automata.ring.residues import subtract
from ahauto.common.arrays import Array


def padding_witness(form: Representation) -> list[int] | None:
    """A shortest word whose value changes when it is padded with a zero, if there is one."""
    msd = form.in_order("msd")
    word = _nonzero_word(subtract(msd.after(0).left, msd.left, msd.modulus), msd)
    return word if word is None or form.order == "msd" else word[::-1]


def _nonzero_word(start: Array, form: Representation) -> list[int] | None:
    """A shortest word with start · M[word] · right ≠ 0. Words whose rows generate all hold one."""
    module, row = Module(len(start), form.arithmetic), form.arithmetic.from_array(start)
    if form.outputs(row).any():
        return []
    queue = deque([(list[int](), row)] * module.extend(row).shape[0])
    while queue:
        word, row = queue.popleft()
        if len(digits := form.outputs(successors := form.successors(row)).nonzero()[0]):
            return [*word, int(digits[0])]
        queue.extend(([*word, d], successors[[d]]) for d in module.extend_in_order(successors))
    return None
