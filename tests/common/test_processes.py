"""Outside programs: each answer has its own time-out, and no thread owns the program."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from ahauto.common import processes

SHELL = ["sh", "-c", 'while printf "> "; read -r line; do eval "$line"; done']


def test_a_dialogue_outlives_the_thread_that_began_it():
    with ThreadPoolExecutor(1) as pool:
        dialogue = pool.submit(processes.Dialogue, SHELL, b"> ", Path(), {"word": "kept"}).result()
    with closing(dialogue):
        assert dialogue.ask(b"sleep 0.05; echo $word >&2\n", 60) == b"kept\n> "
        assert dialogue.status is None
        with pytest.raises(subprocess.TimeoutExpired):
            dialogue.ask(b"sleep 60\n", 0.05)


def test_no_python_runs_between_fork_and_exec_and_nothing_is_left(monkeypatch):
    started, real = [], subprocess.Popen

    def start(*arguments, **settings):
        assert not settings.get("preexec_fn")
        started.append(real(*arguments, **settings))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", start)
    finished = processes.run(["cat"], b"text", 60)
    assert (finished.returncode, finished.stdout) == (0, b"text")
    assert all(each.returncode is not None for each in started)
