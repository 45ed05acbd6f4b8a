"""The text of a picture, spelled both in Unicode and in TeX."""

import re
from typing import NamedTuple

from ahauto.formats.tex import name_in_tex, shortened

SMALL, NORMAL = 10, 12
"""The two sizes of type, in points."""
LINE_SPACING = 1.2

_DIGITS, _RAISED, _LOWERED = "0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
_IN_TEX = str.maketrans(
    {"→": r"{\to}", "–": r"\mbox{--}", "×": r"{\times}", "−": "-", ",": "{,}", " ": "\\ "}
    | {"…": r"\ldots", "⋯": r"\cdots"}
    | dict(zip(_RAISED + _LOWERED, _DIGITS * 2, strict=True))
)


class Label(NamedTuple):
    plain: str
    tex: str


def raised(number: int) -> str:
    return str(number).translate(str.maketrans(_DIGITS, _RAISED))


def lowered(number: int) -> str:
    return str(number).translate(str.maketrans(_DIGITS, _LOWERED))


def maths(text: str) -> Label:
    """A formula of our own, on one line or more."""
    tex = re.sub(r" ([=+−]) ", r"\1", text)  # TeX spaces these itself
    tex = re.sub(f"[{_LOWERED}]+", r"_{\g<0>}", re.sub(f"[{_RAISED}]+", r"^{\g<0>}", tex))
    lines = tex.translate(_IN_TEX).split("\n")
    return Label(text, r"\\".join(f"${line}$" for line in lines if line))


def sentence(text: str, name: str = "") -> list[Label]:
    """The words of our own prose. NAME stands for the user's text, and $…$ is mathematics."""
    words = []
    for word in re.findall(r"(?:\$[^$]*\$|\S)+", text):
        plain = word.replace("$", "").replace("NAME", shortened(name))
        tex = re.sub(r"\$([^$]*)\$", lambda inside: maths(inside[1]).tex, word)
        words.append(Label(plain, tex.replace("NAME", name_in_tex(name))))
    return words


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def text_size(text: str, size: float) -> complex:
    """An estimate that is large enough for Helvetica and for Computer Modern."""

    def width(character: str) -> float:
        if character in " ,./:;[]()ijlt":
            return 0.34
        if character in "mwMW@%→×=+−" or ord(character) > 0x2100:
            return 1
        return 0.75 if character.isupper() else 0.58

    lines = text.split("\n")
    return size * complex(max(sum(map(width, line)) for line in lines), LINE_SPACING * len(lines))


def wrapped(words: list[Label], width: float) -> Label:
    """Lines of small type."""
    lines = words[:1]
    for word in words[1:]:
        longer = Label(f"{lines[-1].plain} {word.plain}", f"{lines[-1].tex} {word.tex}")
        fits = text_size(longer.plain, SMALL).real <= width
        lines[-1:] = [longer] if fits else [lines[-1], word]
    return Label("\n".join(x.plain for x in lines), "\\\\{}\n  ".join(x.tex for x in lines))
