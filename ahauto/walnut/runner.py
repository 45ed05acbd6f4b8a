"""One formula through Walnut. Its errors exit 0, so only a complete answer counts as one."""

import re
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ahauto.common import processes
from ahauto.common.progress import report
from ahauto.errors import ToolError
from ahauto.walnut.failures import ExhaustedError, failure

_FAILURE = re.compile(r"Exception\b|\bError\b|: char at \d|^\s*: eval ", re.MULTILINE)


class Outcome(NamedTuple):
    verdict: bool | None
    variables: tuple[str, ...]
    result: str
    """The text of the automaton, or `true` or `false`."""
    seconds: float


def run(
    launch: Sequence[str], home: Path, verb: str, name: str, operands: str, timeout: float
) -> Outcome:
    """One `eval` or `reg`. `name` must not have been used in this home before."""
    started, command = time.monotonic(), f"{verb} {name} {operands};\nexit;\n"
    report("running Walnut", 0, 1)
    try:
        finished = processes.run(launch, command.encode(), timeout, home)
    except subprocess.TimeoutExpired:
        raise ExhaustedError(
            f"Walnut timed out after {timeout:g} s with no verdict (--timeout raises the limit)"
        ) from None
    seconds = time.monotonic() - started
    said = (finished.stdout + b"\n" + finished.stderr).decode(errors="replace")
    said = said.replace("[Walnut]$ ", "\n")
    # 6.2 writes to Result/, and later versions to Session/<time>/Result/.
    results = [*home.glob(f"Result/{name}.txt"), *home.glob(f"Session/*/Result/{name}.txt")]
    if finished.returncode or _FAILURE.search(said) or len(results) != 1:
        raise failure(said, finished.returncode)

    result = results[0].read_text(errors="replace")
    verdicts = [line for line in said.splitlines() if line in ("TRUE", "FALSE")]
    if verb == "reg":
        return Outcome(None, (), result, seconds)
    if verdicts == [result.strip().upper()]:
        return Outcome(verdicts == ["TRUE"], (), result, seconds)
    drawing = results[0].with_suffix(".gv")
    label = drawing.is_file() and re.search(r'label = "\((.+?)\):', drawing.read_text())
    if verdicts or not label:
        raise ToolError("Walnut's printed verdict and its result file disagree")
    return Outcome(None, tuple(each.strip() for each in label[1].split(",")), result, seconds)
