"""What every table needs: its headers, its rows of data, and a word on what was left out."""

import re

from ..text import count, listing
from .job import Job
from .numerals import readings
from .sheet import Row, Sheet, key, letters, shown, verbatim
from .vocabulary import COLUMNS, SCALE, words


def body(sheet: Sheet, header: int, job: Job) -> dict[int, Row]:
    """The rows of data under a header."""
    rows, footnotes = sheet.body(header)
    if footnotes:
        job.note(f"{sheet.label}: ignored the remark in row {listing(footnotes)}.")
    width = sheet.widths.get(header, 0)
    ragged = len({sheet.widths.get(r) for r in rows}) > 1
    for r, row in rows.items():
        if sheet.widths.get(r, 0) <= width:
            continue
        # An unquoted 1,200 pushes a number, or an empty last cell, past the end of the header.
        split = re.search(r",\d{1,3},\d{3}\b", ",".join(map(verbatim, row.values())))
        pushed = split and ragged and sheet.delimiter == "," and sheet.widths[r] not in row
        if pushed or any(c > width and readings(row[c]) for c in row):
            cause = f"it has {count(sheet.widths[r], 'cell')}, and the header has {width}."
            job.problem(sheet.at(r), f"{cause} Put quotes around a name or number that holds a comma.")
    return rows


def drop_units(sheet: Sheet, rows: dict[int, Row], header: int, labels: list[int], job: Job) -> None:
    """Take out a row of units just under the header: it has neither a name nor a number."""
    row = rows.get(header + 1, {})
    names = [re.sub(r"\(.*\)|\[.*\]|^units?$", "", key(row.get(c))[:200]) for c in labels]
    if (
        row.keys() - set(labels)
        and not re.search(r"\w", "".join(names))
        and not any(map(readings, row.values()))
    ):
        job.note(f"{sheet.label}: ignored the units in row {header + 1}.")
        del rows[header + 1]


def note_columns(sheet: Sheet, header: int, used: set[int], job: Job) -> None:
    """Say which columns were left out, and which headers speak of thousands or millions."""
    cells = sheet.rows[header]
    others = sorted({c for r, row in sheet.rows.items() if r >= header for c in row} - used)
    if others:
        names = [shown(cells[c]) if c in cells else letters(c) for c in others]
        job.note(f"{sheet.label}: ignored the column{'s' * (len(names) > 1)} {listing(names)}.")
    for c in sorted(used):
        if SCALE.search(verbatim(cells.get(c)).partition("(")[2]):
            job.note(f"{sheet.label}: the numbers under {shown(cells[c])} are not converted to another unit.")


def one_column(role: str, sheet: Sheet, header: int, found: list[int], job: Job) -> int:
    if len(found) > 1:
        rivals = listing(f"{shown(sheet.rows[header][c])} (column {letters(c)})" for c in found)
        job.problem(sheet.at(header), f"{rivals} could each be the {role} column. Rename all but one.")
    title = sheet.rows[header][found[0]]
    if role in COLUMNS and words(title) not in {*COLUMNS[role], role}:
        job.note(f"{sheet.label}: took {shown(title)} as the {role} column.")
    return found[0]


def headers(sheet: Sheet, r: int) -> dict[int, str]:
    return {c: words(value) for c, value in sheet.rows[r].items()}
