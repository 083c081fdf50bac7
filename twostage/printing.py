"""Printing Ω or a Korean name where the output's encoding lacks it, as a redirected one does on Windows."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

PLAIN = {"∞": "inf", "−": "-", "×": "x", "→": "->", "′": "'", "…": "...", "±": "+-", "Ω": "Omega"}
PLAIN |= {"≥": ">=", "≤": "<=", "≠": "!=", "Σ": "sum", "Δ": "Delta", "λ": "lambda", "\u0304": "bar"}


class Printable:
    """Printing a subclass never raises UnicodeEncodeError. Its `str` and `repr` stay as they are written."""

    __slots__ = ()

    def __init_subclass__(cls) -> None:
        for name in {"__str__", "__repr__"} & set(vars(cls)):
            setattr(cls, name, _guarded(vars(cls)[name]))


def printable(text: str) -> str:
    """The same text. Only if printing it would raise is stdout told to spell out what it lacks."""
    stream = sys.stdout
    if not text.isascii() and isinstance(stream, io.TextIOWrapper):
        try:
            text.encode(stream.encoding, stream.errors or "strict")
        except UnicodeEncodeError:
            spell_out(stream)
    return text


def spell_out(stream: object) -> None:
    """Make a stream write "Omega" for an Ω that its encoding lacks, and so on."""
    if isinstance(stream, io.TextIOWrapper):
        codecs.register_error("twostage", _spell)
        with suppress(OSError, ValueError):  # it is closed, or its reader has gone
            stream.reconfigure(errors="twostage")


def _guarded(method: Callable[[Any], str]) -> Callable[[Any], str]:
    return wraps(method)(lambda self: printable(method(self)))


def _spell(error: UnicodeError) -> tuple[str | bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    if "\udc80" <= letter <= "\udcff":  # a byte of a file name, which goes out as it came in
        return bytes([ord(letter) - 0xDC00]), error.start + 1
    plain = PLAIN.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return plain or ascii(letter)[1:-1], error.start + 1
