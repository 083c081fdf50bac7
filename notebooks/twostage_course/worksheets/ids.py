"""Student ids, from the command line or a class list. They are text: 007 is not 7, and ab is not AB."""

import re
from collections.abc import Iterable

from twostage.checks import InputError
from twostage.files.csv_format import read_csv
from twostage.files.disk import PathLike, as_path, read_file
from twostage.files.job import Job
from twostage.files.sheet import Sheet, shown, tidy
from twostage.files.vocabulary import is_total, words

MOST_STUDENTS, LONGEST_ID = 2_000, 60
NOTE = re.compile(r"[#*]+ |※|(source|notes?|출처|비고) ?:", re.IGNORECASE)
HEADERS = (  # of the column of ids, best first
    re.compile(r"student ?(ids?|numbers?|no)|학번"),
    re.compile(r"ids?|user ?(id|name)|login|아이디"),
    re.compile(r"(student |full )?names?|students?|이름|성명"),
)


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


def read_ids(path: PathLike, job: Job) -> list[str]:
    """A text file with an id on each line, or a CSV file with a column headed "id" or the like."""
    data = read_file(as_path(path))
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{job.source} is a workbook or a document. Save the class list as CSV or text.")
    sheet = read_csv(data, job.source, job)
    for r, row in list(sheet.rows.items()):
        first = tidy(next(iter(row.values())))
        if NOTE.match(first) or is_total(first):
            job.note(f"Left out {sheet.at(r)}, {shown(first)}, as a note or a total.")
            del sheet.rows[r]
    header, column = _id_column(sheet)
    if header:
        job.note(f"Read the ids under {shown(sheet.rows[header][column])} ({sheet.at(header, column)}).")
    rows = {r: row for r, row in sheet.rows.items() if r > header and row != sheet.rows.get(header)}
    cells = ((sheet.at(r), tidy(row.get(column))) for r, row in rows.items())
    # Spreadsheets keep leading zeros by writing ="007" or '007.
    return checked_ids(((at, re.sub(r"""^="(.*)"$|^'(\d+)$""", r"\1\2", text)) for at, text in cells), job)


def _id_column(sheet: Sheet) -> tuple[int, int]:
    """The header's row, or 0 if there is none, and the column."""
    for pattern in HEADERS:
        for r, row in list(sheet.top())[:10]:
            columns = [c for c, cell in row.items() if pattern.fullmatch(words(cell))]
            if len(columns) > 1:
                raise InputError(f"{sheet.at(r)}: more than one column could hold the ids. Keep one.")
            if columns:
                return r, columns[0]
    first = min(next(iter(sheet.rows.values()), [1]))
    for r, row in sheet.rows.items():
        if list(row) != [first]:
            raise InputError(
                f"{sheet.at(r)}: there is more than one column, and none is headed 'id'. "
                "Add that heading, or give one id a line (in quotation marks if it has a comma)."
            )
    return 0, first
