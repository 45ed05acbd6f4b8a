"""One formula through Walnut. Its errors exit 0, so only a complete answer counts as one."""

import re
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ahauto.common import processes
from ahauto.common.arguments import printable
from ahauto.common.progress import report
from ahauto.errors import ToolError
from ahauto.walnut.installation import install_java

_CHATTER = re.compile(
    r"\s*$|\s+at |\s*\.\.\. \d+ more|_+$|TRUE$|FALSE$|Welcome to Walnut|Starting Walnut session"
    r"|Picked up |WARNING: |\s*computed |.*:\s*\d+ states - |Total computation time"
)
_FAILURE = re.compile(r"Exception\b|\bError\b|: char at \d|^\s*: eval ", re.MULTILINE)


class ExhaustedError(ToolError):
    """Walnut ran out of time or memory."""


class TooLargeError(ToolError):
    """Walnut refused a number."""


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
        raise _failure(said, finished.returncode)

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


def _failure(said: str, status: int) -> ToolError:
    if "OutOfMemoryError" in said:
        return ExhaustedError(
            "Walnut ran out of memory with no verdict (--memory or WALNUT_MEM gives it more)"
        )
    if re.search("NumberFormatException|For input string|integer overflow|integer limit", said):
        return TooLargeError(
            "a number in the formula is outside of the integer limit of this version of Walnut, "
            "2^31; `ahauto decide` takes numbers of any size"
        )
    return ToolError(_cause(said, status))


def _cause(said: str, status: int) -> str:
    if re.search("Could not (reserve|allocate)|insufficient memory|Too small maximum heap", said):
        return "Java could not get the memory to start (--memory or WALNUT_MEM sets its heap)"
    if "UnsupportedClassVersionError" in said:
        return f"this Java is too old for Walnut; unset JAVA_HOME and run: {install_java()}"
    lines = [line.strip() for line in said.splitlines() if not _CHATTER.match(line)]
    messages = [line for line in lines if not line.startswith(("java.", ":"))] or lines
    if messages:
        return f"Walnut failed: {printable(messages[0])[:300]}"
    if status < 0:
        return f"Walnut was killed by signal {-status}, perhaps for lack of memory"
    return f"Walnut ended with status {status} and no result"
