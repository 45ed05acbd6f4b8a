"""Every benchmark by name, where a fresh process can import it."""

from benchmarks import algebra, drawing, release, rows
from benchmarks.measure import Row

ROWS = {each.__name__: each for each in (*algebra.ROWS, *drawing.ROWS, *release.ROWS, *rows.ROWS)}


def collect(name: str) -> list[Row]:
    return list(ROWS[name]())
