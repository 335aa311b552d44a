"""Runs the tool: its arguments, its progress line, its warnings and its refusals."""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO, Any

Json = dict[str, Any]

DONE, NOT_VERIFIED, BAD_INPUT = 0, 1, 2
SECONDS_TO_STOP = 10


class QcstError(ValueError):
    """Bad input, or work that the target cannot run. The message gives the file, the place, the cause and a remedy."""

    def __init__(self, cause: str, remedy: str = "", file: str | None = None, place: str | None = None) -> None:
        super().__init__(": ".join(part for part in (file, place, cause) if part) + f". {remedy}".rstrip())
        self.cause, self.remedy, self.file, self.place = cause, remedy, file, place


class ToolFault(RuntimeError):
    """The tool failed through a fault of its own."""


class QcstWarning(UserWarning):
    """Something that the tool warns of, and that does not stop it."""


def executable() -> str:
    """The wheel's own tool, unless QCST_TOOL names another."""
    path = os.environ.get("QCST_TOOL") or Path(__file__).parent / "tool" / ("qcst.exe" if os.name == "nt" else "qcst")
    if not os.path.isfile(path):
        raise ToolFault(f"{path} is missing. Install the wheel, or set QCST_TOOL to a built tool.")
    return str(path)


def flags(options: Mapping[str, object]) -> list[str]:
    """Keyword arguments as options: max_x=1 is --max-x=1, True is a switch, and a list repeats its option."""
    words = []
    for name, given in options.items():
        flag = "--" + name.replace("_", "-")
        for value in given if isinstance(given, (list, tuple)) else [given]:
            if value is True:
                words.append(flag)
            elif isinstance(value, complex):
                words.append(f"{flag}={float(value.real)},{float(value.imag)}")
            elif value is not None and value is not False:
                words.append(f"{flag}={value}")
    return words


def call(command: Sequence[object], **options: object) -> str:
    """What the tool prints. A failed verdict is a result, and not an exception."""
    arguments = [executable(), *map(str, command), *flags(options)]
    with tempfile.TemporaryFile() as output:
        status, errors = _wait_for(arguments, output)
        output.seek(0)
        printed = output.read().decode("utf-8")
    if status in (DONE, NOT_VERIFIED):
        return printed
    if status != BAD_INPUT:
        raise ToolFault(" ".join(errors) or f"The tool ended with status {status}.")
    problem = json.loads(printed).get("problem") if options.get("json") and printed else None
    raise QcstError(**problem) if problem else QcstError(" ".join(errors).rstrip("."))


def call_json(command: Sequence[object], **options: object) -> Json:
    result: Json = json.loads(call(command, **options, json=True))
    return result


def _wait_for(arguments: list[str], output: IO[bytes]) -> tuple[int, list[str]]:
    # In a group of its own, the tool hears of an interrupt once, and only from us.
    with subprocess.Popen(
        arguments,
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=subprocess.PIPE,
        bufsize=0,
        env={**os.environ, "QCST_PROGRESS": "1"},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    ) as process:
        try:
            lines = list(_messages(process))
        except BaseException:
            _stop(process)
            raise
    for line in lines:
        if line.startswith("warning: "):
            warnings.warn(line.removeprefix("warning: "), QcstWarning, stacklevel=5)
    return process.returncode, [line.removeprefix("error: ") for line in lines if not line.startswith("warning: ")]


def _messages(process: "subprocess.Popen[bytes]") -> Iterator[str]:
    """The whole lines of standard error. What ends in a carriage return is progress, and is shown at once."""
    assert process.stderr is not None
    pending, width = b"", 0
    try:
        while chunk := process.stderr.read(4096):
            *pieces, pending = re.split(rb"(?<=[\r\n])", pending + chunk)
            for piece in pieces:
                text = piece.decode("utf-8", errors="replace").strip()
                if piece.endswith(b"\n"):
                    yield text
                elif text:
                    print("\r" + text.ljust(width), end="", flush=True)
                    width = max(width, len(text))
    finally:
        if width:
            print("\r" + " " * width + "\r", end="", flush=True)


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """Asks first, so that the tool can leave every file whole."""
    try:
        if sys.platform == "win32":
            process.send_signal(signal.CTRL_BREAK_EVENT)
        else:
            process.terminate()
        process.wait(SECONDS_TO_STOP)
    except (OSError, subprocess.TimeoutExpired):
        process.kill()
