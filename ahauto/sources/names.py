"""The sequences that an expression may name: the source, its companions, and definitions."""

import os
import re
import zlib
from collections.abc import Callable, Mapping
from typing import Any

from ahauto.automata.linear import to_public
from ahauto.automata.representations.representation import Representation
from ahauto.common.arguments import brief, printable
from ahauto.errors import InputError
from ahauto.expressions.nodes import Expression, Named, NonZero
from ahauto.expressions.parsing.syntax import within_depth
from ahauto.expressions.reading.statements import (
    Environment,
    Statement,
    read_expression,
    read_statement,
)
from ahauto.formats.files import as_path
from ahauto.sources.derived import DerivedSource
from ahauto.sources.source import Source
from ahauto.sources.support import SupportSource

_RESERVED = ("n", "k", "p", "sum", "mod", "and", "or", "not")
_FILE_NAME = re.compile(r".*\.[A-Za-z]\w*\s*|\s*(~|\.{1,2})?/.*", re.DOTALL)


def is_name(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", text)) and text not in _RESERVED


class Names:
    """`open_other` opens the file or automaton of a definition."""

    def __init__(
        self, source: Source, definitions: object, open_other: Callable[[Any], Source]
    ) -> None:
        self.source, self._open_other = source, open_other
        self.sources: dict[str, Source] = {"W": source, **source.family()}
        self.sources.setdefault("support", SupportSource(source))
        self._meanings = {name: _meaning(each) for name, each in self.sources.items()}
        self._meanings["support"] = Expression(NonZero(*self._meanings["W"]), source.modulus)
        if not isinstance(definitions, Mapping):
            raise InputError(f"define must map names to sequences, not {brief(definitions)}")
        self._recipe, self._generated = "", dict[str, Expression]()
        self._environment = Environment(self._meanings, source.base, source.limits, self._adopt)
        for own in filter(is_name, source.own_names()):
            if own not in definitions and own not in self.sources:
                self.sources[own], self._meanings[own] = source, self._meanings["W"]
        for name, meaning in definitions.items():
            self.define(name, meaning)

    @within_depth()
    def statement(self, text: str) -> Statement:
        return read_statement(text, self._environment)

    def sequence(self, text: str) -> Source:
        if isinstance(text, str) and text.strip() in self.sources:
            return self.sources[text.strip()]
        expression = self._expression(text)
        for name, meaning in self._meanings.items():
            if meaning == expression:
                return self.sources[name]
        # Two expressions must not be exported to one file.
        mark = zlib.crc32(ascii(self._recipe + "".join(text.split())).encode())
        is_generated = expression in self._generated.values() and self.source.mark
        stem = f"V{self.source.mark}" if is_generated else f"{self.source.stem}_derived"
        stem += f"_{mark:08x}"
        return DerivedSource(expression, " ".join(text.split()), stem, self.source)

    @within_depth()
    def _expression(self, text: str) -> Expression:
        return read_expression(text, self._environment)

    def _adopt(self, text: str, build: Callable[[], Representation]) -> Expression:
        from ahauto.sources.matrices import LinearSource

        if text not in self._generated:
            source = LinearSource(to_public(build()), text, "", self.source.limits)
            self._generated[text] = _meaning(source)
        return self._generated[text]

    def define(self, name: object, meaning: object) -> None:
        if not isinstance(name, str) or not is_name(name):
            raise InputError(
                f"{brief(name)} cannot name a sequence: use a letter, then letters, digits or _, "
                f"and none of {', '.join(_RESERVED)}"
            )
        if name in self.sources:
            raise InputError(f"the name {name} is taken already")
        self._recipe += f"{name}={meaning if isinstance(meaning, str | os.PathLike) else ''};"
        if isinstance(meaning, str) and (expression := self._unless_file(name, meaning)):
            stem = f"{name}{self.source.mark}"
            self.sources[name] = DerivedSource(expression, name, stem, self.source)
            self._meanings[name] = expression
            return
        other = self._open_other(meaning)
        if other.base != self.source.base:
            raise InputError(
                f"{name} is in base {other.base}, but the source is in base {self.source.base}"
            )
        self.sources[name], self._meanings[name] = other, _meaning(other)

    def _unless_file(self, name: str, text: str) -> Expression | None:
        exists = bool(text.strip()) and os.path.isfile(as_path(text))  # noqa: PTH113  (never raises)
        try:
            expression = self._expression(text)
        except InputError as mistake:
            if exists or _FILE_NAME.fullmatch(text):
                return None
            raise InputError(f"in the definition of {name}, {mistake}") from None
        if exists:
            shown = printable(text)
            raise InputError(
                f"{name}={shown} has two readings; write ./{shown} for the file, or ({shown}) for "
                "the expression"
            )
        return expression


def _meaning(source: Source) -> Expression:
    return Expression(Named(source), source.modulus)
