"""Walnut scripts as people write them: comments, commands over several lines, any ending."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ahauto.common.arguments import brief
from ahauto.errors import FormatError, InputError
from ahauto.walnut.formula import check_system

_QUOTES = str.maketrans("“”„″", '""""')
_PIECE = re.compile(r'"[^"]*"?|#[^\n]*|[;:]+|[^"#;:]+')
_COMMAND = re.compile(r'(\w+)([^"]*)"([^"]*)"\s*', re.ASCII)
_NAME = re.compile(r"[A-Za-z]\w{0,99}", re.ASCII)


class Command(NamedTuple):
    line: int
    verb: str
    """def, eval or reg."""
    name: str
    body: str
    """The formula, or the regular expression."""
    tracks: int = 0
    """Of a regular expression."""

    @property
    def place(self) -> str:
        return f"line {self.line}, {self.name}"


def read_script(text: str, system: str) -> list[Command]:
    commands = []
    for line, command in _commands(text):
        if command.strip() in ("exit", "quit"):
            break
        commands.append(_read_command(line, command, system))
    if not commands:
        raise FormatError("the script has no def, reg or eval command")
    return commands


def _commands(text: str) -> Iterator[tuple[int, str]]:
    """Each without its comments and its ending, and the line on which it starts."""
    text = re.sub(r"(?m)^[^\S\n]*#.*", "", text.translate(_QUOTES))  # these count within quotes too
    line = first = 1
    command = ""
    for piece in _PIECE.findall(text):
        if piece[0] in ";:":
            if command:
                yield first, command
            command = ""
        elif piece[0] != "#":
            if not command:
                first = line + piece.count("\n", 0, len(piece) - len(piece.lstrip()))
            command = (command + piece).lstrip()
        line += piece.count("\n")
    if command:
        yield first, command


def _read_command(line: int, text: str, system: str) -> Command:
    def fault(cause: str) -> FormatError:
        return FormatError(f"line {line}: {cause}")

    if (verb := re.split(r'[\s"]', text)[0]) not in ("def", "eval", "reg"):
        raise fault(
            f"{brief(verb)} is refused: only def, reg and eval are run, since they stay within "
            "the temporary home and can be guarded; `ahauto workspace` gives Walnut free rein"
        )
    if not (found := _COMMAND.fullmatch(text)):
        raise fault(f'expected {verb} NAME "…" and then ; or :')
    words, body = re.findall(r"\{[^{}]*\}|\S+", found[2]), found[3]
    if not words and verb == "eval":
        return Command(line, verb, f"line {line}", body)
    name, *rest = words or [""]
    # After a formula's name come the variables of its matrices, which are of no use here.
    for word in [name] if verb == "reg" else [name, *rest]:
        if not _NAME.fullmatch(word):
            raise fault(f"{brief(word)} is no name: use a letter, then letters, digits or _")
    if verb != "reg":
        return Command(line, verb, name, body)
    digits = f"{{{','.join(map(str, range(int(system[4:]))))}}}"
    for alphabet in rest:
        try:
            check_system(system if "".join(alphabet.split()) == digits else alphabet, system)
        except InputError as error:
            raise fault(str(error)) from None
    return Command(line, verb, name, body, max(1, len(rest)))
