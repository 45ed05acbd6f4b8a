import pytest
from helpers import compiled

import ahauto
from ahauto.common import progress


@pytest.mark.parametrize(
    ("task", "work"),
    [
        ("coefficients", lambda: ahauto.coefficients(3, 100)),
        ("fixed point", lambda: ahauto.coefficients(3, 100, method="recovery")),
        ("Witt product", lambda: ahauto.coefficients(3, 100, method="recovery")),
        ("factorials", lambda: ahauto.value(10_007, 3)),
        ("Bernoulli numbers", lambda: ahauto.value(10_009, 3)),
        ("searching", lambda: ahauto.next_indices(compiled(3), 100)),
        ("minimising", lambda: compiled(3).support()),
        ("minimising", lambda: ahauto.compile(3, route="paper")),
    ],
)
def test_long_work_reports(task, work):
    heard = set()
    with progress.listening(lambda name, *_: heard.add(name)):
        work()
    assert task in heard
