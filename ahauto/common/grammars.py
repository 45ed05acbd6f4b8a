"""Parsers for the `.lark` files.

Building their tables takes up to a tenth of a second, so they are kept beside Python's bytecode.
"""

import os
import pickle
import zlib
from contextlib import suppress
from functools import cache
from importlib.util import cache_from_source
from pathlib import Path

import lark


@cache
def parser_for(grammar: Path) -> lark.Lark:
    folder = Path(cache_from_source(str(grammar))).parent
    return built_once(grammar.read_text(encoding="utf-8"), folder)


def built_once(grammar: str, folder: Path) -> lark.Lark:
    """A folder that cannot be written, or a damaged file in it, only costs the time to build."""
    tables = folder / f"grammar-{zlib.crc32(grammar.encode()):08x}-lark{lark.__version__}.pickle"
    with suppress(OSError, EOFError, pickle.UnpicklingError), tables.open("rb") as stream:
        return lark.Lark.load(stream)
    built = lark.Lark(grammar, parser="lalr", lexer="basic", maybe_placeholders=False)
    with suppress(OSError):
        with (unfinished := tables.with_suffix(f".{os.getpid()}")).open("wb") as stream:
            built.save(stream)
        unfinished.replace(tables)
    return built
