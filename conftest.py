"""Settings for the tests and the docstring examples alike."""

import gc
import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")
gc.set_threshold(200_000)  # as the program does
os.environ["AHAUTO_NUMBA"] = "never"  # or the path would depend on which tests came before


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _scratch_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["never", "always"], ids=["arrays", "loops"])
def both_paths(request, monkeypatch):
    """Run the test on NumPy's arrays, and again on Numba's loops."""
    from ahauto.automata.loops.loading import kernels_for

    monkeypatch.setenv("AHAUTO_NUMBA", request.param)
    assert bool(kernels_for(0)) == (request.param == "always")
