"""Users' text in LaTeX, where it must stay text whatever it holds."""

import re
import unicodedata

from ahauto.common.arguments import printable

_NAMED = {"rho": r"$\rho$", "delta": r"$\delta$", "eta": r"$\eta$"}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))
_SYMBOLS = {
    "≠": r"\neq", "≤": r"\leq", "≥": r"\geq", "≡": r"\equiv", "−": "-", "–": "-", "×": r"\times",
    "·": r"\cdot", "…": r"\ldots", "¬": r"\neg", "∧": r"\wedge", "∨": r"\vee", "→": r"\to",
    **dict(zip("αβγδηλρστφ", map("\\".__add__, (
        "alpha", "beta", "gamma", "delta", "eta", "lambda", "rho", "sigma", "tau", "varphi"
    )), strict=True)),
}  # fmt: skip
LONGEST_NAME = 50
_COMMENT_WIDTH = 96


def shortened(name: str) -> str:
    return printable(name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…")


def name_in_tex(name: str) -> str:
    """A letter is mathematics. Anything else is typewriter type, which has all of ASCII."""
    if len(name) == 1 and name.isascii() and name.isalpha():
        return f"${name}$"
    # A line may break within a long name: after an operator, or else after a dozen characters.
    pieces = re.findall(r".{1,12}(?:$|(?<=[-+*=&|]))|.{12}", shortened(name))
    text = r"\allowbreak ".join("".join(map(_character, piece)) for piece in pieces)
    return _NAMED.get(name) or rf"\texttt{{{text}}}"


def offered_caption(words: list[str]) -> list[str]:
    """A `\\caption` in comment lines, for the author to copy."""
    lines = [rf"% \caption{{{words[0]}"]
    for word in words[1:]:
        fits = len(lines[-1]) + len(word) < _COMMENT_WIDTH
        lines[-1:] = [f"{lines[-1]} {word}"] if fits else [lines[-1], f"%   {word}"]
    return [*lines[:-1], lines[-1] + "}"]


def _character(character: str) -> str:
    if character.isascii():
        if character == " ":
            return "\\ "
        is_safe = character.isalnum() or character in "()+-*/=.,"
        return character if is_safe else rf"{{\symbol{{{ord(character)}}}}}"
    if character in _SYMBOLS:
        return f"${{{_SYMBOLS[character]}}}$"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"(U+{ord(character):04X})"
