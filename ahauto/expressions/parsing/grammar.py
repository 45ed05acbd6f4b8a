"""The parser for `grammar.lark`.

Building its tables takes a tenth of a second, so they are kept where Python keeps its bytecode.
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
def parser() -> lark.Lark:
    grammar = Path(__file__).with_suffix(".lark").read_text(encoding="utf-8")
    return built_once(grammar, Path(cache_from_source(__file__)).parent)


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
