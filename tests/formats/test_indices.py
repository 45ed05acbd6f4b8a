import subprocess

import pytest
from helpers import AHAUTO, command, refusal, written
from hypothesis import given, settings, strategies as st

import ahauto
from ahauto import reference
from ahauto.formats.indices import parse_integer, parse_span


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("7^100+5", 7**100 + 5),
        ("10**30", 10**30),
        (" 1_000 ", 1_000),
        ("007", 7),
        ("2^3^2", 512),
        ("-2^2+10", 6),
        ("(3^40-1)/2", (3**40 - 1) // 2),
        ("10-3-2", 5),
        ("0^0", 1),
        ("1^(9^99)", 1),
        ("(-1)^(9^99)+1", 0),
        ("1" + "0" * 5_000, 10**5_000),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_expressions(text, expected):
    assert ahauto.parse_index(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        *["", "-1", "1.5", "1e6", "1/2", "1/0", "2^-1", "1 2", "1,000", "1__0", "(1", "٣", "²"],
        *["__import__('os')", "9^9^9", "10^10^7*10^9", "(" * 500 + "1" + ")" * 500, "-" * 5_000],
        "+".join(["1"] * 20_000),
    ],
    ids=lambda text: text[:12],
)
def test_refused_expressions(text):
    with pytest.raises(ahauto.AhautoError):
        ahauto.parse_index(text)


def combine(inner):
    def join(left, operator, right):
        value = {"+": left[1] + right[1], "-": left[1] - right[1], "*": left[1] * right[1]}
        return f"({left[0]} {operator} {right[0]})", value[operator]

    powers = st.builds(lambda base, n: (f"({base[0]})^{n}", base[1] ** n), inner, st.integers(0, 3))
    return st.builds(join, inner, st.sampled_from("+-*"), inner) | powers


@given(st.recursive(st.integers(0, 10**25).map(lambda n: (str(n), n)), combine, max_leaves=8))
def test_random_expressions(expression):
    assert parse_integer(expression[0]) == expression[1]


@settings(max_examples=1_000)
@given(st.text("0123459_+-*/^(). e", max_size=14) | st.text())
def test_fuzzed_indices_give_a_range_or_our_error(text):
    try:
        span = parse_span(text)
    except ahauto.AhautoError:
        return
    assert 0 <= span.start < span.stop


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_index_lists(encoding):
    content = "# indices\r\n12\r\n\r\n 7^100 + 5  # far out\r\n0..2".encode(encoding)
    assert command("value", 7, 3, "--from", written("k.txt", content)).out.split() == list("166050")
    piped = subprocess.check_output([*AHAUTO, "value", "7", "--from", "-"], input=content)
    assert piped.decode().split() == list("66050")


def test_a_bad_line_is_named_before_anything_is_printed():
    assert "k.txt: line 3: " in refusal("value", 7, "--from", written("k.txt", "1\n\n2.5\n"))


def test_a_range_longer_than_one_block():
    lines = command("value", 3, "0..299999").out.split()
    assert len(lines) == 300_000
    assert list(map(int, lines)) == reference.digital_terms(3, 300_000)
