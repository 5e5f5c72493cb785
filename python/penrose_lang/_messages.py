"""The command's messages, as Python's warnings and exceptions."""

import re
import sys
import warnings
from typing import Any

# The first line of a message. The lines of its excerpt and its help start with a space.
HEADING = re.compile(
    r"^(?! )(?:(?P<file>.+?)(?::(?P<line>\d+):(?P<column>\d+))?: )??"
    r"(?P<severity>error|warning|hint): (?P<message>.*)",
    re.MULTILINE,
)


class PenroseWarning(UserWarning):
    """Something suspicious in a program that was still run or drawn."""


class PenroseError(Exception):
    """The command failed. As a string, this is its whole message, with the line and a caret.

    Attributes:
        message: What is wrong, in one line.
        file: The program's path, `<stdin>` for text, or `None` if no program is to blame.
        line, column: The place, counted from 1, or `None`.
        status: 1 if the program faulted, 2 for bad input or options, and 3 at a limit.
        result: After a fault or a limit, the picture or the run as far as it got, or `None`.
    """

    def __init__(self, text: str, status: int, result: Any = None) -> None:
        # Pickle makes the exception again from these, as when it leaves a pool's process.
        super().__init__(text, status, result)
        self._text = text or f"penrose ended with status {status}"
        heading = HEADING.match(text)
        parts = heading.groupdict() if heading else {}
        self.message: str = parts.get("message") or self._text
        self.file: str | None = parts.get("file")
        self.line = int(parts["line"]) if parts.get("line") else None
        self.column = int(parts["column"]) if parts.get("column") else None
        self.status = status
        self.result = result

    def __str__(self) -> str:
        return self._text


def report(stderr: str) -> str:
    """Issues the warnings and prints the hints. Returns the rest, which is the error if any."""
    # The usage of the command line does not help someone who called a function.
    stderr = re.split(r"\n\n(?:Usage: |For more information)", stderr)[0]
    headings = list(HEADING.finditer(stderr))
    starts = [heading.start() for heading in headings] + [len(stderr)]
    rest = stderr[: starts[0]]
    for heading, end in zip(headings, starts[1:], strict=True):
        message = stderr[heading.start() : end]
        if heading["severity"] == "warning":
            warnings.warn(message.rstrip(), PenroseWarning, stacklevel=_frames_to_caller())
        elif heading["severity"] == "hint":
            sys.stderr.write(message)
        else:
            rest += message
    return rest.rstrip()


def _frames_to_caller() -> int:
    """The `stacklevel` at which a warning names the user's line, and not one of this package."""
    level = 1
    while sys._getframe(level).f_globals.get("__package__") == __package__:
        level += 1
    return level
