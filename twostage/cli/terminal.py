"""Printing that survives any terminal: an old encoding, or a reader that has gone away."""

import errno
import os
import sys
from typing import TextIO

from ..printing import spell_out


def tolerate_any_encoding() -> None:
    """Make stdout and stderr spell out what their encoding lacks."""
    for stream in sys.stdout, sys.stderr:
        spell_out(stream)


def say(text: str, stream: TextIO | None = None, end: str = "\n") -> None:
    """Print at once. If the reader has closed the pipe, as `head` does, the rest goes nowhere."""
    stream = stream or sys.stdout
    try:
        print(text, file=stream, end=end, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
            raise
