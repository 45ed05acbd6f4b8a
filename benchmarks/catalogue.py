"""Every benchmark by name, where a fresh process can import it."""

from benchmarks import algebra, release, rows, walnut
from benchmarks.measure import Row

ROWS = {each.__name__: each for each in (*algebra.ROWS, *release.ROWS, *rows.ROWS, *walnut.ROWS)}


def collect(name: str) -> list[Row]:
    return list(ROWS[name]())
