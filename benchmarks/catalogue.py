"""Every benchmark by name, where a fresh process can import it."""

from benchmarks import algebra, drawing, powers, release, rows, walnut
from benchmarks.measure import Row

ROWS = {
    each.__name__: each
    for part in (algebra, drawing, powers, release, rows, walnut)
    for each in part.ROWS
}


def collect(name: str) -> list[Row]:
    return list(ROWS[name]())
