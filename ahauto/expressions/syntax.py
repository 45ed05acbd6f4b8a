"""From text to a syntax tree, by `grammar.lark`. An error gives its column."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TypeAlias

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from ahauto.common.arguments import brief
from ahauto.errors import InputError, LimitError
from ahauto.limits import MAX_EXPRESSION_TOKENS, MAX_NESTING

Syntax: TypeAlias = Tree[Token] | Token

_GREEK = {"ρ": "rho", "δ": "delta", "η": "eta"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # as East Asian input types
_BRACKETS = {"LPAR": 1, "LSQB": 1, "LBRACE": 1, "_MODULO": 1, "RPAR": -1, "RSQB": -1, "RBRACE": -1}
_ENDS_FACTOR = {"NUMBER", "VARIABLE", "SUPERSCRIPT", "RPAR", "RSQB", "RBRACE"}
_BEGINS_FACTOR = {"VARIABLE", "SEQUENCE", "SUM", "LPAR"}
_PUNCTUATION = {"RPAR": "')'", "RSQB": "']'", "RBRACE": "'}'", "COMMA": "','", "__ANON_0": "'..'"}
_LEVELS_PER_BRACKET = 4  # of the tree, as in 1+2*-(…)


class Mistake(InputError):
    """Something wrong at one place of a text. The caller knows which text."""

    def __init__(self, place: Syntax | int, cause: str) -> None:
        super().__init__(f"column {column_of(place)}: {cause}")


def column_of(place: Syntax | int) -> int:
    while isinstance(place, Tree):
        place = place.children[0]
    return 1 + (place.start_pos or 0 if isinstance(place, Token) else place)


def parse(
    text: str, variables: Collection[str] = (), sequences: Collection[str] = (), advice: str = ""
) -> Syntax:
    """`advice` follows the complaint about a name that is neither a variable nor a sequence."""
    parser, text = _parser().parse_interactive(), text.translate(_FULL_WIDTH)
    try:
        for token in _with_products(_tokens(text, variables, sequences, advice)):
            parser.feed_token(token)
        tree: Syntax = parser.feed_token(Token("$END", "", len(text.rstrip())))
    except UnexpectedCharacters as error:
        place = error.pos_in_stream or 0
        raise Mistake(place, _expectation(parser.accepts(), text[place])) from None
    except UnexpectedToken as error:
        raise Mistake(error.token, _expectation(parser.accepts(), error.token)) from None
    check_depth(tree, _LEVELS_PER_BRACKET * MAX_NESTING)
    return tree


def kind(syntax: Syntax) -> str:
    return str(syntax.type if isinstance(syntax, Token) else syntax.data)


def parts(syntax: Syntax) -> list[Syntax]:
    return [] if isinstance(syntax, Token) else syntax.children


def chain(syntax: Syntax) -> list[tuple[Syntax, Syntax]]:
    """Each operator of `a + b - c` with the operand after it."""
    return list(zip(parts(syntax)[1::2], parts(syntax)[2::2], strict=True))


def check_depth(tree: Syntax, most: int) -> None:
    level = [tree]
    for _ in range(most + 1):
        if not (level := [part for each in level for part in parts(each)]):
            return
    raise _too_deep()


@contextmanager
def within_depth() -> Iterator[None]:
    """Definitions that build on each other, or a long run of divisions, nest without brackets."""
    try:
        yield
    except RecursionError:
        raise LimitError("the expression, with its definitions, is nested too deeply") from None


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", maybe_placeholders=False)


def _tokens(
    text: str, variables: Collection[str], sequences: Collection[str], advice: str
) -> Iterator[Token]:
    depth = 0
    for count, token in enumerate(_parser().parse_interactive(text).lexer_thread.lex(None), 1):
        if count > MAX_EXPRESSION_TOKENS:
            raise LimitError(f"an expression has at most {MAX_EXPRESSION_TOKENS:,} parts")
        if (depth := depth + _BRACKETS.get(token.type, 0)) > MAX_NESTING:
            raise _too_deep()
        if token.type == "SUPERSCRIPT":
            yield token.update(value=token.translate(_SUPERSCRIPTS))
        elif token.type != "VARIABLE":
            yield token
        elif pieces := _name_pieces(token, variables, sequences):
            yield from (token.update(*piece) for piece in pieces)
        else:
            raise Mistake(token, f"unknown name {brief(str(token))}{advice}")


def _name_pieces(
    word: str, variables: Collection[str], sequences: Collection[str]
) -> list[tuple[str, str]]:
    """The tokens of a name, which may be several: `pn`, `W_n`, `pW`. Empty if it is unknown."""
    if word in variables:
        return [("VARIABLE", word)]
    spelled = _GREEK.get(word, word)
    alike = [name for name in sequences if name.lower() == spelled.lower()]
    if spelled in sequences or len(alike) == 1:
        return [("SEQUENCE", spelled if spelled in sequences else alike[0])]
    if subscripted := re.fullmatch(r"(.+)_([A-Za-z]?|[0-9]+)", word):
        name, subscript = subscripted.groups()
        if (name := _GREEK.get(name, name)) in sequences:
            pieces = [("SEQUENCE", name), ("UNDERSCORE", "_")]
            if subscript.isdigit() or subscript in variables:
                return [*pieces, ("NUMBER" if subscript.isdigit() else "VARIABLE", subscript)]
            return [] if subscript else pieces
    if word[0] in variables and len(word) < MAX_NESTING:
        rest = _name_pieces(word[1:], variables, sequences)
        return rest and [("VARIABLE", word[0]), *rest]
    return []


def _with_products(tokens: Iterator[Token]) -> Iterator[Token]:
    previous = ""
    for token in tokens:
        if previous in _ENDS_FACTOR and token.type in _BEGINS_FACTOR:
            yield token.update("BESIDE")
        previous = token.type
        yield token


def _expectation(accepted: Collection[str], found: str) -> str:
    wanted = [name for terminal, name in _PUNCTUATION.items() if terminal in accepted]
    if "PLUS" in accepted:
        wanted.insert(0, "a number, a name or '('" if "NUMBER" in accepted else "an operator")
    elif not wanted:
        names = {"NUMBER": "a number", "VARIABLE": "a variable", "LPAR": "'('", "RELATION": "'='"}
        wanted = [name for terminal, name in names.items() if terminal in accepted]
    return f"expected {' or '.join(wanted)}, found {brief(str(found)) if found else 'the end'}"


def _too_deep() -> LimitError:
    return LimitError(f"an expression is nested at most {MAX_NESTING} deep")
