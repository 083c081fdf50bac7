"""Printing that survives any terminal: an old encoding, or a reader that has gone away."""

import codecs
import errno
import io
import os
import sys
import unicodedata
from typing import TextIO

PLAIN = {"∞": "inf", "−": "-", "×": "x", "→": "->", "′": "'", "…": "...", "±": "+-", "Ω": "Omega"}


def tolerate_any_encoding() -> None:
    """Make stdout and stderr spell out what their encoding lacks."""
    codecs.register_error("twostage", _spell)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="twostage")


def say(text: str, stream: TextIO | None = None, end: str = "\n") -> None:
    """Print at once. If the reader has closed the pipe, as `head` does, the rest goes nowhere."""
    stream = stream or sys.stdout
    try:
        print(text, file=stream, end=end, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
            raise


def _spell(error: UnicodeError) -> tuple[str | bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    if "\udc80" <= letter <= "\udcff":  # a byte of a file name, which goes out as it came in
        return bytes([ord(letter) - 0xDC00]), error.start + 1
    plain = PLAIN.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return plain or ascii(letter)[1:-1], error.start + 1
