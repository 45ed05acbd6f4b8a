import ctypes
from types import SimpleNamespace

import pytest

import ahauto
from ahauto import limits


@pytest.mark.parametrize("answers", [True, False])
def test_the_memory_of_a_windows_machine_is_a_limit(monkeypatch, answers):
    def status_of_memory(status):
        assert status[0] == ctypes.sizeof(status) == 64
        status[1] = 3 * 2**29
        return answers

    kernel = SimpleNamespace(GlobalMemoryStatusEx=status_of_memory)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(limits, "sys", SimpleNamespace(platform="win32", maxsize=2**63))
    monkeypatch.setattr(limits, "_container_caps", list)
    assert ahauto.Limits().usable_memory() == (2**30 if answers else 2**32)
