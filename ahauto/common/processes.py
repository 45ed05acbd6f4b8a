"""Running an outside program so that it never outlives its use."""

import contextlib
import io
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import cast

from ahauto.common.arguments import printable
from ahauto.errors import ToolError

# Its input ends when we do, even if we are killed and can do nothing ourselves.
_WATCHDOG = 'read -r line; kill -s KILL -- "-$0"'


def run(
    command: Sequence[str], feed: bytes, timeout: float, folder: Path | None = None
) -> subprocess.CompletedProcess[bytes]:
    """Raises `subprocess.TimeoutExpired` once the program and its children are dead."""
    with _running(command, folder, {}, subprocess.PIPE) as process:
        output, errors = process.communicate(feed, timeout)
    return subprocess.CompletedProcess(command, process.returncode, output, errors)


class Dialogue:
    """A program that prints a prompt whenever it is ready for a line. It must be closed."""

    def __init__(
        self, command: Sequence[str], prompt: bytes, folder: Path, variables: Mapping[str, str]
    ) -> None:
        self._stack = contextlib.ExitStack()
        self._process = self._stack.enter_context(
            _running(command, folder, variables, subprocess.STDOUT)
        )
        self._prompt, self._has_prompted = prompt, False

    @property
    def status(self) -> int | None:
        """The exit status, or None while the program runs."""
        return self._process.poll()

    def ask(self, line: bytes, timeout: float) -> bytes:
        """All that the program prints, errors included, until its next prompt or its end.

        What comes before its first prompt is left out, unless the program ends there.
        Raises `subprocess.TimeoutExpired` once the program and its children are killed.
        """
        with self._within(timeout):
            if not self._has_prompted:
                greeting = self._until_prompt()
                if not greeting.endswith(self._prompt):
                    return greeting
            self._has_prompted = True
            feed = cast(io.BufferedWriter, self._process.stdin)
            with contextlib.suppress(OSError):  # it has ended, and its last words will say why
                feed.write(line)
                feed.flush()
            return self._until_prompt()

    def close(self) -> None:
        self._stack.close()

    def _until_prompt(self) -> bytes:
        said, output = bytearray(), cast(io.BufferedReader, self._process.stdout)
        while not said.endswith(self._prompt):
            if not (piece := output.read1()):
                self._process.wait()
                break
            said += piece
        return bytes(said)

    @contextlib.contextmanager
    def _within(self, timeout: float) -> Iterator[None]:
        """Killing the program ends any read or write that waits for it, on every platform."""
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            _kill(self._process)

        timer = threading.Timer(timeout, expire)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
        if expired.is_set():
            raise subprocess.TimeoutExpired(self._process.args, timeout)


@contextlib.contextmanager
def _running(
    command: Sequence[str], folder: Path | None, variables: Mapping[str, str], errors: int
) -> Iterator[subprocess.Popen[bytes]]:
    with contextlib.ExitStack() as stack:
        process = _start(command, folder, variables, errors)
        stack.callback(_end, process)
        if sys.platform != "win32":
            watch = ["/bin/sh", "-c", _WATCHDOG, str(process.pid)]
            stack.callback(_end, _start(watch, None, {}, subprocess.DEVNULL))
        yield process


def _start(
    command: Sequence[str], folder: Path | None, variables: Mapping[str, str], errors: int
) -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            command,
            cwd=folder,
            env={**os.environ, **variables},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            start_new_session=True,
        )
    except OSError as error:
        raise ToolError(f"cannot run {printable(command[0])}: {error.strerror}") from None


def _kill(process: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        process.kill()
    else:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)


def _end(process: subprocess.Popen[bytes]) -> None:
    _kill(process)
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout, process.stderr)):
        with contextlib.suppress(OSError):  # input that it never read cannot be flushed
            pipe.close()
