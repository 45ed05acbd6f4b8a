"""Why Walnut gave no answer, in a sentence that names the cause."""

import re

from ahauto.common.arguments import printable
from ahauto.errors import ToolError
from ahauto.walnut.installation import install_java

_CHATTER = re.compile(
    r"\s*$|\s+at |\s*\.\.\. \d+ more|_+$|TRUE$|FALSE$|Welcome to Walnut|Starting Walnut session"
    r"|Picked up |WARNING: |\s*computed |.*:\s*\d+ states - |Total computation time"
)


class ExhaustedError(ToolError):
    """Walnut ran out of time or memory."""


class TooLargeError(ToolError):
    """Walnut refused a number."""


def failure(said: str, status: int) -> ToolError:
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
