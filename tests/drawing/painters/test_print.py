"""Pictures and tables through a real pdflatex, measured in the PDF that it makes."""

import math
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import command, compiled, dfao_document, refusal, written
from pypdf import PdfReader

import ahauto

CENTIMETRE = 72 / 2.54
NAME = r"a_b%$\x"


def typeset(source):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    arguments = ["pdflatex", "-no-shell-escape", "-halt-on-error", written("paper.tex", source)]
    log = subprocess.run(arguments, stdin=subprocess.DEVNULL, capture_output=True, text=True).stdout
    assert "Output written" in log, log[-800:]
    assert not re.search("Overfull|Font Warning|Missing character", log), log[-800:]
    return "paper.pdf"


def paper(body, preamble=""):
    page = r"\usepackage[textwidth=16cm, textheight=22cm]{geometry}"
    return rf"\documentclass{{article}}{page}{preamble}\begin{{document}}{body}\end{{document}}"


def measured(path):
    """The first page's size in centimetres, the smallest type in points, and all the text."""
    sizes, pages = [], PdfReader(path).pages

    def note(text, canvas, placement, _, size):
        if text.strip():
            sizes.append(size * math.hypot(*canvas[:2]) * math.hypot(*placement[:2]))

    text = "\n".join(page.extract_text(visitor_text=note) for page in pages)
    box = pages[0].mediabox
    return box.width / CENTIMETRE, box.height / CENTIMETRE, min(sizes), text


def printed(suffix, *arguments):
    options = ["--standalone"] * (suffix == "tex")
    status, _, err = command("draw", *arguments, "-o", f"fig.{suffix}", *options)
    assert status == 0, err
    path = typeset(Path("fig.tex").read_text()) if suffix == "tex" else "fig.pdf"
    assert len(PdfReader(path).pages) == 1
    return err, *measured(path)


@pytest.mark.parametrize("suffix", ["tex", "pdf"])
@pytest.mark.parametrize(
    ("p", "view"), [(3, "dfao"), (5, "linear"), (7, "linear"), (11, "sequence"), (1009, "sequence")]
)
def test_the_default_view_is_legible_on_a_page(p, view, suffix):
    err, width, height, smallest, _ = printed(suffix, p)
    assert err == f"wrote fig.{suffix}: the {view} view\n"
    assert 10 < width <= 16
    assert height <= 22
    assert smallest >= 6


@pytest.mark.parametrize("suffix", ["tex", "pdf"])
def test_a_view_that_cannot_fit_is_pointed_out(suffix):
    err, width, height, smallest, _ = printed(suffix, 5, "--view", "dfao")
    claimed = re.search(r"has type of ([\d.]+) pt, below 6 pt; --view linear fits", err)
    assert float(claimed[1]) == pytest.approx(smallest, abs=0.15)
    assert width <= 16
    assert height <= 22


@pytest.mark.parametrize("width", ["8", "8cm", "80 mm", "3.15in", "8,0cm"])
def test_a_narrow_column(width):
    err, found, _, smallest, _ = printed("pdf", 7, "--width", width)
    assert err == "wrote fig.pdf: the sequence view\n"
    assert 7.5 < found <= 8.01
    assert smallest >= 6


def test_bad_page_options():
    assert "12cm or 5in" in refusal("draw", 3, "-o", "a.tex", "--width", r"\textwidth")
    assert "only to a .tex" in refusal("draw", 3, "-o", "a.pdf", "--standalone")


def test_every_view_and_trace_goes_into_a_paper_with_its_name_as_text():
    written("t.json", dfao_document([[0, 1], [1, 2], [2, 0]], [0, 1, 2], sequence=NAME))
    views = ("dfao", "support", "linear", "sequence")
    requests = [{"view": view, "trace": trace} for view in views for trace in (None, 11)]
    for number, request in enumerate(requests):
        ahauto.draw("t.json", f"fig{number}.tex", **request)
    ahauto.export("t.json", f"fig{len(requests)}.tex")
    first, *rest = Path("fig0.tex").read_text().splitlines()
    assert (rest[0], rest[-1]) == (r"\begin{tikzpicture}[", r"\end{tikzpicture}")
    body = "".join(rf"\noindent\input{{fig{n}}}\par " for n in range(len(requests) + 1))
    _, _, smallest, text = measured(typeset(paper(body, first.removeprefix("% Needs "))))
    assert text.count(NAME) == len(requests) + 1
    assert smallest >= 6


@pytest.mark.parametrize("name", [r"}\input{x}^^5c&#~", 'é ρ≠"<|>" 数', "m" * 500])
def test_any_name_compiles(name):
    written("t.json", dfao_document([[0, 1], [1, 0]], [0, 1], sequence=name))
    _, width, _, smallest, text = printed("tex", "t.json")
    assert width <= 16
    assert smallest >= 6
    assert not name.isascii() or name[:50] in text


@pytest.mark.parametrize("p", [3, 5, 7])
def test_the_table_holds_the_automaton(p):
    assert command("export", p, "--format", "latex", "-o", "table.tex").status == 0
    rows = {}
    for line in Path("table.tex").read_text().splitlines():
        if re.match(r"\d+ &", line):
            cells = list(map(int, re.findall(r"\d+", line)))
            rows |= {cells[i]: cells[i + 1 : i + p + 2] for i in range(0, len(cells), p + 2)}
    dfao = compiled(p)
    assert rows == {q: [*dfao.transitions[q], dfao.outputs[q]] for q in range(len(dfao))}
    path = typeset(paper(r"\input{table}"))
    assert measured(path)[2] >= 6
    assert len(PdfReader(path).pages) == (1 if p < 7 else 3)


@pytest.mark.parametrize("p", [11, 61])
def test_a_table_too_long_to_print(p):
    assert "too large to print" in refusal("export", p, "-o", "table.tex")
    assert not Path("table.tex").exists()
