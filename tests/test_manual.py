"""The examples in the README and in docs/ print what they claim, and the links lead somewhere."""

import contextlib
import doctest
import io
import re
import shlex

import pytest
from helpers import ROOT, written

import ahauto
from ahauto import cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def on_one_screen(arguments):
    """Both streams in the order in which they were written, and the status."""
    screen = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with contextlib.redirect_stdout(screen), contextlib.redirect_stderr(screen):
        status = cli.run(arguments)
    return screen.buffer.getvalue().decode(), status


@pages_with("console")
def test_commands(page):
    for script in blocks(page, "walnut"):
        written(script.split()[1], script)  # its first line is a comment with its name
    for example in "".join(blocks(page, "console")).split("$ ahauto ")[1:]:
        line, _, expected = example.partition("\n")
        status = 2 if expected.startswith("ahauto: ") else 1 if "FALSE" in expected else 0
        assert on_one_screen(shlex.split(line)) == (expected, status), line


@pages_with("pycon")
def test_python(page):
    examples = "\n".join(blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(test) == (0, len(test.examples))


def test_the_sample_files():
    page = ROOT / "docs" / "formats.md"
    samples = [*blocks(page, "json"), *blocks(page, "text")]
    for sample, modulus in zip(samples, (2, 3, 2), strict=True):
        expected = [k.bit_count() % modulus for k in range(64)]
        assert ahauto.load(written("sample", sample))[0:64].tolist() == expected


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    text = page.read_text(encoding="utf-8")
    for name, anchor in re.findall(r'(?:\]\(|src=")(?!http)([^)"#]*)#?([^)"]*)', text):
        target = page.parent / (name or page.name)
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", x).replace(" ", "-") for x in headings], name
