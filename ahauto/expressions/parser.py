"""From text to a settled syntax tree, by `grammar.lark`. An error gives its column."""

from collections.abc import Collection
from functools import cache
from pathlib import Path

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from ahauto.common.arguments import brief
from ahauto.expressions.settling import settled
from ahauto.expressions.syntax import Syntax, check_depth, mistake, within_depth
from ahauto.expressions.tokens import Vocabulary, refined
from ahauto.limits import MAX_NESTING

FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # as East Asian input types
_PUNCTUATION = {"RPAR": ")", "RSQB": "]", "_CLOSE_BRACE": "}", "COMMA": ",", "_DOTS": ".."}
_LEVELS_PER_BRACKET = 4  # of the tree, as in 1+2*-(…)


@within_depth()
def parse(text: str, vocabulary: Vocabulary) -> Syntax:
    parser, text = _parser().parse_interactive(), vocabulary.masked(text.translate(FULL_WIDTH))
    try:
        for token in refined(_parser().lex(text), vocabulary):
            parser.feed_token(token)
        tree: Syntax = parser.feed_token(Token("$END", "", len(text.rstrip())))
    except UnexpectedCharacters as error:
        place = error.pos_in_stream or 0
        raise mistake(place, _expectation(parser.accepts(), text[place])) from None
    except UnexpectedToken as error:
        raise mistake(error.token, _expectation(parser.accepts(), error.token)) from None
    check_depth(tree, _LEVELS_PER_BRACKET * MAX_NESTING)
    return settled(tree)


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", maybe_placeholders=False)


def _expectation(accepted: Collection[str], found: str) -> str:
    if isinstance(found, Token) and found.type == "PLUS_OR_MINUS":
        return "± stands only before a whole side of a comparison, as in n ≡ ±1 mod 6"
    wanted = [f"'{mark}'" for terminal, mark in _PUNCTUATION.items() if terminal in accepted]
    if "PLUS" in accepted:
        wanted.insert(0, "a number, a name or '('" if "NUMBER" in accepted else "an operator")
    elif not wanted:
        names = {"NUMBER": "a number", "VARIABLE": "a variable", "LPAR": "'('", "RELATION": "'='"}
        wanted = [name for terminal, name in names.items() if terminal in accepted]
    expected = " or ".join(wanted) or ("the end" if "$END" in accepted else "'{'")
    return f"expected {expected}, found {brief(str(found)) if found else 'the end'}"
