"""Student ids, from the command line or a class list. They are text: 007 is not 7, and ab is not AB."""

import re
from collections.abc import Iterable

from twostage.checks import InputError
from twostage.files.csv_format import read_csv
from twostage.files.disk import PathLike, as_path, read_file
from twostage.files.job import Job
from twostage.files.sheet import Sheet, shown, tidy
from twostage.files.workbook import read_workbook
from twostage.text import listing

from .class_list import listed_ids

MOST_STUDENTS, LONGEST_ID = 2_000, 60


def checked_ids(places: Iterable[tuple[str, str]], job: Job) -> list[str]:
    """The ids of these (place, id) pairs, without stray spaces. Each must be usable, and there only once."""
    found: dict[str, str] = {}
    for place, text in places:
        student = tidy(text)
        if not student:
            job.problem(place, "the id is empty.")
        elif len(student) > LONGEST_ID or not student.isprintable():
            job.problem(place, f"{shown(student)} is not an id of up to {LONGEST_ID} printable characters.")
        elif re.fullmatch(r"\d([.,]\d+)?E\+\d+", student, re.IGNORECASE):
            job.problem(place, f"a spreadsheet has rounded this id to {student}. Format the column as text.")
        elif student in found:
            job.problem(place, f"{shown(student)} is also {found[student]}. Each student needs their own id.")
        found.setdefault(student, f"at {place}")
        if len(found) > MOST_STUDENTS:
            raise InputError(f"{job.source} has more than {MOST_STUDENTS:,} ids. Split the class.")
    job.stop_on_problems()
    if not found:
        raise InputError(f"{job.source} has no ids.")
    return list(found)


def read_ids(path: PathLike, job: Job, column: str | None = None) -> list[str]:
    """A text file with an id on each line, or a table. `column` is the heading over the ids, if given."""
    data = read_file(as_path(path))
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        sheet = _first_sheet(data, job)
    else:
        sheet = read_csv(data, job.source, job)
    return checked_ids(listed_ids(sheet, job, column), job)


def _first_sheet(data: bytes, job: Job) -> Sheet:
    try:
        sheets = read_workbook(data, job.source)
    except InputError as error:
        raise InputError(f"{error} Or save the class list as CSV.") from None
    first, *others = [sheet for sheet in sheets if not sheet.hidden] or sheets
    if others:
        job.note(
            f"Read the sheet {shown(first.name)}, and not {listing(shown(each.name) for each in others)}."
        )
    return first
