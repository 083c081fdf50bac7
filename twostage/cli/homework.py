"""The `twostage homework` command."""

from argparse import Namespace
from importlib.util import find_spec
from typing import Any

from ..checks import require
from ..files.disk import as_path
from .terminal import say

FATES = {
    "new": "written",
    "same": "there already",
    "kept": "kept as it is: it has your edits, another course word, or an earlier release's text",
}


def add_parser(subparsers: Any) -> None:
    """Add the command to the result of `add_subparsers`."""
    about = "Write an nbgrader course of three assignments, with other numbers for each student."
    epilog = "A file that exists is never changed. For a fresh copy, rename yours and run this again."
    parser = subparsers.add_parser("homework", help=about, description=about, epilog=epilog)
    parser.set_defaults(run=run)
    parser.add_argument("folder", metavar="FOLDER", help="made if need be")
    parser.add_argument("--course", default="", metavar="WORD", help="a new word gives new numbers")


def run(arguments: Namespace) -> None:
    """Write the files that the folder lacks, and say what comes next."""
    from twostage_course.homework.course import ASSIGNMENTS, write_course

    folder, first = as_path(arguments.folder), ASSIGNMENTS[0]
    require(arguments.course.isprintable(), "--course", arguments.course, "a printable word")
    fates = write_course(folder, arguments.course.strip())
    say(f"The homework is in {folder.resolve()}. Keep that folder from the students: it holds the solutions.")
    for path, fate in fates.items():
        say(f"  {path}: {FATES[fate]}")
    if not find_spec("nbgrader"):
        say("nbgrader is not installed. Add it with: python -m pip install nbgrader")
    say("Next, in that folder:")
    say(f"  nbgrader generate_assignment {first}   and hand out the notebook in release/")
    say(f"  nbgrader autograde {first}             with each notebook in submitted/ID/{first}/")
    say("  nbgrader export                                   for the marks, in grades.csv")
