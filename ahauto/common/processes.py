"""Running an outside program so that it never outlives the call."""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from ahauto.common.arguments import printable
from ahauto.errors import ToolError

_PR_SET_PDEATHSIG = 1


def run(
    command: Sequence[str], feed: bytes, timeout: float, folder: Path | None = None
) -> subprocess.CompletedProcess[bytes]:
    """Raises `subprocess.TimeoutExpired` once the program and its children are dead."""
    try:
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
            preexec_fn=_dying_with_parent(),
        )
    except OSError as error:
        raise ToolError(f"cannot run {printable(command[0])}: {error.strerror}") from None
    with process:
        try:
            output, errors = process.communicate(feed, timeout)
        finally:
            if sys.platform == "win32":
                process.kill()
            else:
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGKILL)
            process.wait()
    return subprocess.CompletedProcess(command, process.returncode, output, errors)


def _dying_with_parent() -> Callable[[], object] | None:
    """On Linux the kernel ends the child even if we are killed and cannot."""
    if sys.platform != "linux":
        return None
    import ctypes

    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
