"""The tables of plants, warehouses and customers."""

import math
import re
from dataclasses import dataclass, field

from ..text import listing
from . import limits
from .columns import body, drop_units, headers, note_columns, one_column
from .csv_format import unescaped
from .job import Job
from .numerals import DASH, UNLIMITED, Numerals, readings
from .sheet import Row, Sheet, Unusable, Value, key, shown, tidy, verbatim
from .vocabulary import KINDS, PLANT_LIMIT, VETOES, columns_for, is_total, mentions, name_columns

AMOUNTS = {
    "plant": ("fixed_cost", "capacity"),
    "warehouse": ("fixed_cost", "capacity"),
    "customer": ("demand",),
}
GLOBE, PLANE = ("longitude", "latitude"), ("x", "y")


@dataclass
class Places:
    """The places of one kind. With `exact`, names are as we saved them, and nothing is tidied away."""

    kind: str
    sheet: Sheet
    exact: bool
    columns: dict[str, int] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    amounts: dict[str, list[float]] = field(default_factory=dict)
    axes: tuple[str, ...] = ()
    xy: list[list[float] | None] = field(default_factory=list)
    index: dict[str, int] = field(default_factory=dict)
    aliases: dict[str, int | None] = field(default_factory=dict)  # None where two places share one

    def spelling(self, value: Value | None, sheet: Sheet) -> str:
        """The form in which names are compared."""
        if not self.exact:
            return key(value)
        return unescaped(verbatim(value)) if sheet.delimiter else verbatim(value)

    def find(self, value: Value | None, sheet: Sheet) -> int | None:
        """The place that a cell names: by its name, or else by its id or its number (7 for 007)."""
        found = self.index.get(self.spelling(value, sheet))
        return self.aliases.get(_alias(value)) if found is None and not self.exact else found


def _alias(value: Value | None) -> str:
    return re.sub(r"^0*(\d+)([.,]00?)?$", r"\1", key(value)[:200]).replace(" ", "")


def read_places(kind: str, sheet: Sheet, exact: bool, numerals: Numerals, job: Job) -> Places | None:
    """The table's places, or None after recording why there is nothing to match lanes against."""
    places = Places(kind, sheet, exact)
    header = _header(kind, sheet, job)
    if header is None:
        return None
    labels = _assign_columns(places, header, job)
    if not labels:
        return None
    rows = body(sheet, header, job)
    limits.check_size(sheet.label, len(rows), 2 * limits.PLACES, "rows")
    wanted = {*labels, *places.columns.values()}
    rows = {r: row for r, row in rows.items() if not wanted.isdisjoint(row)}
    drop_units(sheet, rows, header, labels[:1], job)
    for r in [] if exact else _total_rows(places, rows, labels, job):
        del rows[r]
    for r, row in rows.items():
        _add(places, r, labels[0], numerals, job)
        for alias in {_alias(row[c]) for c in labels if c in row}:
            places.aliases[alias] = None if alias in places.aliases else len(places.names) - 1
    if not rows:
        job.problem(sheet.label, f"there is no {kind} under the header.")
    return places if rows and len(places.index) > len(rows) / 2 else None


def _header(kind: str, sheet: Sheet, job: Job) -> int | None:
    """The first row that heads the main number and the names; failing that, the number alone."""
    role = AMOUNTS[kind][0]
    found = [r for r, _ in sheet.top() if columns_for(role, headers(sheet, r))]
    named = [r for r in found if name_columns(KINDS[kind], headers(sheet, r))]
    for r in named or [r for r in found if len(sheet.rows[r]) > 1 or 1 not in sheet.rows[r]]:
        return r
    widest = max(sheet.top(), key=lambda item: len(item[1]), default=None)
    seen = f"Row {widest[0]} has {listing(map(shown, widest[1].values()))}." if widest else "It is empty."
    job.problem(sheet.label, f"there is no header row with the columns name and {role}. {seen}")
    return None


def _assign_columns(places: Places, header: int, job: Job) -> list[int]:
    """Fill in `places.columns`, and return the columns that identify a place, its name first."""
    sheet, free = places.sheet, headers(places.sheet, header)
    labels = name_columns(KINDS[places.kind], free)
    for role in (*AMOUNTS[places.kind], *GLOBE, *PLANE):
        if (found := columns_for(role, free)) and not (role in PLANE and GLOBE[0] in places.columns):
            places.columns[role] = one_column(role, sheet, header, found, job)
            free = {c: text for c, text in free.items() if c not in found}
    for axes in GLOBE, PLANE:
        given = [role for role in axes if role in places.columns]
        if len(given) == 2:
            places.axes = axes
        elif given:
            del places.columns[given[0]]
    below = [row for r, row in sheet.rows.items() if r > header]
    if len(twins := [c for c in labels if free.get(c) == free.get(labels[0])]) > 1:
        one_column("name", sheet, header, twins, job)
    labels = labels or sorted({c for row in below for c in row if c < min(places.columns.values())})[:1]
    if not labels:
        job.problem(sheet.at(header), "there is no column headed name.")
    if places.kind != "customer" and "capacity" not in places.columns:  # it must not pass unseen
        numeric = {c for row in below for c in row if c in free and c not in labels and readings(row[c])}
        numeric = {c for c in numeric if not mentions(free[c], VETOES["capacity"])}
        if places.kind == "plant" and (found := [c for c in numeric if mentions(free[c], PLANT_LIMIT)]):
            places.columns["capacity"] = one_column("capacity", sheet, header, sorted(found), job)
        elif places.kind == "warehouse" and numeric:
            cause = f"there is no capacity column. Is it {shown(sheet.rows[header][min(numeric)])}?"
            job.problem(
                sheet.at(header), f"{cause} Rename it, or add an empty capacity column for unlimited."
            )
    note_columns(sheet, header, {*labels[:1], *places.columns.values()}, job)
    return labels


def _total_rows(places: Places, rows: dict[int, Row], labels: list[int], job: Job) -> list[int]:
    """The rows that add up the others. The sum tells them from a customer who is called Total."""
    columns = [places.columns[role] for role in AMOUNTS[places.kind] if role in places.columns]
    values = {r: {c: readings(row.get(c)) for c in columns} for r, row in rows.items()}
    last = max(rows, default=0)
    marked = {r for r, row in rows.items() if any(is_total(row.get(c)) for c in (*labels, min(row)))}
    if len(rows) > 2 and rows[last].keys().isdisjoint(labels):
        marked.add(last)

    def sums(among: list[int]) -> dict[tuple[int, str], float]:
        return {(c, mark): sum(values[r][c].get(mark, 0) for r in among) for c in columns for mark in ".,"}

    whole, run, totals = sums([r for r in rows if r not in marked]), [], []
    for r in rows:
        if r not in marked:
            run.append(r)
            continue
        own = [((c, mark), value) for c in columns for mark, value in values[r][c].items()]
        part, run = sums(run), []
        if not own or any(math.isclose(v, s[at], rel_tol=0.005) for at, v in own for s in (whole, part)):
            totals.append(r)
        elif r == last and labels[0] in rows[r]:
            totals.append(r)
            cause = f"{shown(rows[r][labels[0]])} is not the sum of the rows above."
            job.problem(
                places.sheet.at(r), f"{cause} Correct or delete it; if it is a {places.kind}, rename it."
            )
    if totals:
        job.note(f"{places.sheet.label}: skipped the total in row {listing(totals)}.")
    return totals


def _add(places: Places, r: int, label: int, numerals: Numerals, job: Job) -> None:
    sheet, row = places.sheet, places.sheet.rows[r]
    value = row.get(label)
    spelling = places.spelling(value, sheet)
    if not spelling:
        cause = value.cause if isinstance(value, Unusable) else "missing"
        job.problem(sheet.at(r, label), f"the name is {cause}.")
    elif spelling in places.index:
        first = places.rows[places.index[spelling]]
        job.problem(sheet.at(r, label), f"{shown(value)} is a duplicate of the name in row {first}.")
    else:
        places.index[spelling] = len(places.names)
    places.names.append(spelling if places.exact else tidy(value))
    places.rows.append(r)
    owner = shown(value) if spelling else f"this {places.kind}"
    for role in AMOUNTS[places.kind]:
        column, what = places.columns.get(role, 0), f"the {role.replace('_', ' ')} of {owner}"
        if role != "capacity":
            amount = numerals.amount(sheet, r, column, what)
        elif key(row.get(column)) in UNLIMITED:
            amount = math.inf
        elif DASH.fullmatch(key(row.get(column))):
            job.problem(sheet.at(r, column), f"{what} is a dash. Write 0, or leave it empty for unlimited.")
            amount = math.nan
        else:
            amount = numerals.amount(sheet, r, column, what, empty=math.inf)
        places.amounts.setdefault(role, []).append(amount)
    cells = [(places.columns[axis], f"the {axis} of {owner}") for axis in places.axes]
    if not cells or any(c not in row or DASH.fullmatch(key(row[c])) for c, _ in cells):
        places.xy.append(None)
    elif places.axes == GLOBE:
        places.xy.append(
            [numerals.degrees(sheet, r, *cells[0], 360), numerals.degrees(sheet, r, *cells[1], 90)]
        )
    else:
        places.xy.append([numerals.signed(sheet, r, *cell) for cell in cells])
