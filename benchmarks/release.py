"""Against release 1.0.0, which is taken from the repository's history. The two run in turns."""

import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import ahauto
from benchmarks.measure import Row, Run, agree, faster, whole_process

RELEASE, PEER = "6c46f46", "release 1.0.0"
ROOT = Path(__file__).parent.parent

_COMPILE = """
import ahauto
dfao = ahauto.compile(43, "lsd")
print(len(dfao), dfao.transitions[::9973].sum(), dfao.outputs.sum())
"""
_READ = """
import sys, timeit, ahauto
print(min(timeit.repeat(lambda: ahauto.load(sys.argv[1]), number=1, repeat=3)))
print(ahauto.load(sys.argv[1]).transitions.sum())
"""


@contextmanager
def _release() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "-C", ROOT, "archive", RELEASE, "ahauto"], capture_output=True
        )
        if archive.returncode:
            raise ImportError(f"this checkout lacks the commit {RELEASE}")
        subprocess.run(["tar", "x", "-C", folder], input=archive.stdout, check=True)
        for each in (folder, ROOT / "ahauto"):
            compileall.compile_dir(each, quiet=1)
        yield folder


def _in_turns(rounds: int, release: str, *arguments: str) -> list[tuple[Run, ...]]:
    """Our runs, and the release's."""
    sides = [os.environ | {"PYTHONPATH": str(each)} for each in (ROOT, release)]
    command = sys.executable, "-P", *arguments
    turns = [[whole_process(*command, environment=x) for x in sides] for _ in range(rounds)]
    return list(zip(*turns, strict=True))


def compile_43() -> Iterator[Row]:
    with _release() as release:
        ours, theirs = map(min, _in_turns(5, release, "-c", _COMPILE))
    agree(ours.output == theirs.output)
    work = "compile p = 43, lsd, whole process"
    row = faster(work, PEER, ours.seconds, theirs.seconds, 2, ours.peak_mib)
    share = ours.peak_mib / theirs.peak_mib
    result, target = f"{row.result}; memory {share:.2f}×", f"{row.target}; 1×"
    yield row._replace(result=result, target=target, met=row.met and share <= 1)


def commands() -> Iterator[Row]:
    with _release() as release:
        for line, rounds, goal in (
            ("count 31 10^300 --value 3", 3, 3),
            ("export 7 -o FOLDER", 20, 1.5),
            ("export 13 -o FOLDER", 20, 1),
            ("value 7 12", 30, 1),
        ):
            arguments = line.replace("FOLDER", f"{release}/exports").split()
            ours, theirs = map(min, _in_turns(rounds, release, "-m", "ahauto", *arguments))
            agree(ours.output == theirs.output)
            work = f"`{line.removesuffix(' -o FOLDER')}`"
            yield faster(work, PEER, ours.seconds, theirs.seconds, goal, ours.peak_mib)


def reading() -> Iterator[Row]:
    with _release() as release:
        for kind, name in (("Walnut", "W.txt"), ("JSON", "W.json")):
            ahauto.export(31, path := Path(release, name))
            sides = _in_turns(5, release, "-c", _READ, str(path))
            agree(len({run.output.split()[1] for side in sides for run in side}) == 1)
            ours, theirs = (min(float(run.output.split()[0]) for run in side) for side in sides)
            megabytes = path.stat().st_size / 1e6
            work = f"read {kind}, p = 31, msd ({megabytes / ours:.0f} MB/s)"
            yield faster(work, PEER, ours, theirs, 2, sides[0][0].peak_mib)


ROWS = (compile_43, commands, reading)
