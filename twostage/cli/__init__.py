"""The `twostage` command, the launcher and the progress line. Only this floor may call the course."""

from .commands import (
    Parser,
    check_output,
    convert_command,
    main,
    make_parser,
    read,
    solve_command,
    template_command,
)
from .lab import lab_command

__all__ = [
    "Parser",
    "check_output",
    "convert_command",
    "lab_command",
    "main",
    "make_parser",
    "read",
    "solve_command",
    "template_command",
]
