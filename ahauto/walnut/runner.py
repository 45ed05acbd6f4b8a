"""One formula through Walnut. Its errors exit 0, so only a complete answer counts as one."""

import re
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ahauto.common import processes
from ahauto.common.arguments import printable
from ahauto.errors import ToolError
from ahauto.walnut.installation import install_java

_CHATTER = re.compile(
    r"\s*$|\s+at |\s*\.\.\. \d+ more|_+$|TRUE$|FALSE$|Welcome to Walnut|Starting Walnut session"
    r"|Picked up |WARNING: |\s*computed |.*:\s*\d+ states - |Total computation time"
)
_FAILURE = re.compile(r"Exception\b|\bError\b|: char at \d|^\s*: eval ", re.MULTILINE)


class Outcome(NamedTuple):
    """A verdict, or for a formula with free variables their names and the automaton's text."""

    verdict: bool | None
    variables: tuple[str, ...]
    automaton: str
    seconds: float


def evaluate(
    command: Sequence[str], home: Path, name: str, formula: str, timeout: float
) -> Outcome:
    """`name` must not have been used in this home before."""
    started = time.monotonic()
    try:
        finished = processes.run(
            command, f'eval {name} "{formula}";\nexit;\n'.encode(), timeout, home
        )
    except subprocess.TimeoutExpired:
        raise ToolError(
            f"Walnut timed out after {timeout:g} s with no verdict (--timeout raises the limit)"
        ) from None
    seconds = time.monotonic() - started
    said = (finished.stdout + b"\n" + finished.stderr).decode(errors="replace")
    said = said.replace("[Walnut]$ ", "\n")
    # 6.2 writes to Result/, and later versions to Session/<time>/Result/.
    results = [*home.glob(f"Result/{name}.txt"), *home.glob(f"Session/*/Result/{name}.txt")]
    if finished.returncode or _FAILURE.search(said) or len(results) != 1:
        raise ToolError(_cause(said, finished.returncode))

    result = results[0].read_text(errors="replace")
    verdicts = [line for line in said.splitlines() if line in ("TRUE", "FALSE")]
    if verdicts == [result.strip().upper()]:
        return Outcome(verdicts == ["TRUE"], (), "", seconds)
    drawing = results[0].with_suffix(".gv")
    label = drawing.is_file() and re.search(r'label = "\((.+?)\):', drawing.read_text())
    if verdicts or not label:
        raise ToolError("Walnut's printed verdict and its result file disagree")
    return Outcome(None, tuple(each.strip() for each in label[1].split(",")), result, seconds)


def _cause(said: str, status: int) -> str:
    if re.search("Could not (reserve|allocate)|insufficient memory|Too small maximum heap", said):
        return "Java could not get the memory to start (--memory or WALNUT_MEM sets its heap)"
    if "OutOfMemoryError" in said:
        return "Walnut ran out of memory with no verdict (--memory or WALNUT_MEM gives it more)"
    if "UnsupportedClassVersionError" in said:
        return f"this Java is too old for Walnut; unset JAVA_HOME and run: {install_java()}"
    lines = [line.strip() for line in said.splitlines() if not _CHATTER.match(line)]
    messages = [line for line in lines if not line.startswith(("java.", ":"))] or lines
    if messages:
        return f"Walnut failed: {printable(messages[0])[:300]}"
    if status < 0:
        return f"Walnut was killed by signal {-status}, perhaps for lack of memory"
    return f"Walnut ended with status {status} and no result"
