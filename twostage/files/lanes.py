"""A table of unit costs: a matrix, or a list of lanes."""

import math
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from itertools import islice

import numpy as np

from ..checks import Array
from ..text import listing
from .columns import body, drop_units, note_columns, one_column
from .job import Job
from .numerals import DASH, NO_LANE, Numerals, readings
from .places import Places
from .sheet import Row, Sheet, Unusable, Value, key, shown
from .vocabulary import COLUMNS, FROM, ID, KINDS, TO, columns_for, is_total, mentions, name_columns, words

SAMPLE = 30  # cells that are enough to tell what a row or column is
ROW_NUMBERS = ID | {"", "index"}
REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "average", "비고"}


class CostTable:
    """Reads the costs from `origins` to `ends`, matching by name alone."""

    def __init__(self, sheet: Sheet, origins: Places, ends: Places, numerals: Numerals, job: Job) -> None:
        self.sheet, self.origins, self.ends, self.numerals, self.job = sheet, origins, ends, numerals, job
        self.costs = np.full((len(origins.names), len(ends.names)), math.inf)
        self.unknown: set[tuple[str, str]] = set()

    def read(self) -> Array:
        for r, row in self.sheet.top():
            free = {c: words(cell) for c, cell in islice(row.items(), SAMPLE) if not self._known(cell)}
            origin = name_columns(FROM | self._owners(FROM, self.origins), free, alone=False)
            end = name_columns(TO | self._owners(TO, self.ends), free, alone=False)
            cost = columns_for("cost", free)
            if origin and end and (cost or self._holds_names(end[0], r)):  # else captions over a matrix
                self._list(r, origin[0], end[0], cost)
                break
        else:
            self._matrix()
        return self.costs

    @staticmethod
    def _owners(direction: frozenset[str], places: Places) -> frozenset[str]:
        kinds = KINDS[places.kind]
        return kinds | {f"{word} {kind}" for word in direction for kind in kinds}

    def _holds_names(self, column: int, header: int) -> bool:
        cells = [row.get(column) for r, row in self.sheet.top() if r > header]
        return 2 * sum(map(self._known, cells)) > len(cells)

    def _list(self, header: int, origin: int, end: int, candidates: list[int]) -> None:
        sheet = self.sheet
        if not candidates:
            self.job.problem(sheet.at(header), "this list of lanes has no column headed cost.")
            return
        cost = one_column("cost", sheet, header, candidates, self.job)
        note_columns(sheet, header, {origin, end, cost}, self.job)
        rows = body(sheet, header, self.job)
        drop_units(sheet, rows, header, [origin, end], self.job)
        lanes = {
            r: (row.get(origin, sheet.merged.get((r, origin))), row.get(end, sheet.merged.get((r, end))))
            for r, row in rows.items()
            if origin in row or end in row or cost in row
        }
        backwards = self._lean({a for a, _ in lanes.values()}, {b for _, b in lanes.values()}) < 0
        first, second = (self.ends, self.origins) if backwards else (self.origins, self.ends)
        seen: dict[tuple[int, int], int] = {}
        for r, (a, b) in lanes.items():
            if any(is_total(name) and not self._known(name) for name in (a, b)):
                self.job.note(f"{sheet.label}: skipped the total in row {r}.")
                continue
            i, j = self._find(first, a, r, origin), self._find(second, b, r, end)
            amount = self._cost(r, cost, f"the cost from {shown(a)} to {shown(b)}")
            if i is None or j is None:
                continue
            if seen.setdefault((i, j), r) != r:
                cause = f"the lane from {shown(a)} to {shown(b)} is a duplicate of row {seen[i, j]}."
                self.job.problem(sheet.at(r, origin), cause)
            self.costs[(j, i) if backwards else (i, j)] = amount

    def _matrix(self) -> None:
        sheet = self.sheet
        header = self._matrix_header()
        if header is None:
            self.job.problem(
                sheet.label,
                f"there is neither a row of {self.ends.kind} names, such as {shown(self.ends.names[0])}, "
                "nor a header row with the columns from, to and cost.",
            )
            return
        rows = body(sheet, header, self.job)
        columns: dict[int, Row] = {c: {} for c in sheet.rows[header]}
        for r, row in rows.items():
            for c, value in row.items():
                columns.setdefault(c, {})[r] = value
        label = self._first_with_names({c: columns[c].values() for c in sorted(columns)}) or min(columns)
        top = {c: sheet.rows[header].get(c) for c in sorted(columns)}
        top = {
            c: name for c, name in top.items() if c > label or (c < label and words(name) not in ROW_NUMBERS)
        }
        side = {r: row.get(label) for r, row in rows.items()}
        corner = sheet.rows[header].get(label, sheet.merged.get((header, label)))
        lean = self._lean(side.values(), top.values()) or self._corner(corner)
        down, across = (self.ends, self.origins) if lean < 0 else (self.origins, self.ends)
        at_column = self._line_up(across, {(header, c): (top[c], columns[c].values()) for c in top})
        used = {c: j for (_, c), j in at_column.items()}
        lines = {(r, label): (side[r], [v for c, v in row.items() if c in used]) for r, row in rows.items()}
        at_row = self._line_up(down, lines)
        if not self.unknown and (not used or header == max(sheet.rows)):
            self.job.problem(sheet.at(header), "a matrix needs names both across the top and down the side.")
        note_columns(sheet, header, {label, *used}, self.job)
        if skipped := [r for r in rows if (r, label) not in at_row]:
            self.job.note(f"{sheet.label}: ignored row {listing(skipped)}.")
        table = self.costs.T if lean < 0 else self.costs
        for (r, _), i in at_row.items():
            for c, j in used.items():
                table[i, j] = self._cost(r, c, "the cost")
        if lean == 0 and not self.job.problems and not self._symmetric(table, side, top):
            self.job.problem(
                sheet.at(header, label),
                f"the names fit both ways round. Write {down.kind!r} or {across.kind!r} in this corner cell, "
                "whichever runs down the side.",
            )

    def _matrix_header(self) -> int | None:
        rows = {r: row.values() for r, row in self.sheet.top() if max(row) > 1}
        header = self._first_with_names(rows)
        if header is not None:
            unknown = [value for value in rows[header] if not self._known(value)]
            if len(unknown) == len(rows[header]) - 1 > 0 and self._known(next(iter(rows[header]))):
                # This is a row of costs, so every name across the top is wrong.
                above = [r for r in rows if r < header]
                return above[-1] if above and all(map(readings, unknown)) else header
        return header

    def _first_with_names(self, lines: Mapping[int, Iterable[Value]]) -> int | None:
        """The first row or column that is rich in names. Later ones may hold costs that look like ids.

        Names come before ids, since a column that numbers the rows looks like ids too.
        """
        cells = {at: set(islice(values, SAMPLE)) for at, values in lines.items()}
        known = {at: [value for value in values if self._known(value)] for at, values in cells.items()}
        most = max(map(len, known.values()), default=0)
        rich = [at for at, names in known.items() if names and 2 * len(names) >= most]
        proper = self.origins.index.keys() | self.ends.index.keys()
        worded = [at for at in rich if sum(key(n) in proper and not readings(n) for n in known[at]) > 1]
        return next(iter(worded or rich), None)

    def _line_up(
        self, places: Places, lines: Mapping[tuple[int, int], tuple[Value | None, Iterable[Value]]]
    ) -> dict[tuple[int, int], int]:
        """The place that each row or column of a matrix stands for. Totals and remarks are left out."""
        rim = REMARKS | COLUMNS["demand"] | COLUMNS["fixed_cost"]
        if self.origins.kind == "warehouse":  # a plant's capacity must never pass unseen
            rim |= COLUMNS["capacity"] | {"supply"}
        cells: dict[int, tuple[int, int]] = {}
        for at, (name, values) in lines.items():
            remark = is_total(name) or words(name) in rim or not any(map(_is_cost, values))
            if remark and places.find(name, self.sheet) is None:
                continue
            index = self._find(places, name, *at)
            if index is not None and cells.setdefault(index, at) != at:
                first = self.sheet.at(*cells[index]).removeprefix(f"{self.sheet.label}, ")
                self.job.problem(self.sheet.at(*at), f"{shown(name)} is a duplicate of the name in {first}.")
        return {at: index for index, at in cells.items()}

    def _known(self, name: Value | None) -> bool:
        return any(places.find(name, self.sheet) is not None for places in (self.origins, self.ends))

    def _lean(self, first: Iterable[Value | None], second: Iterable[Value | None]) -> int:
        """Positive if the names say that `first` are the origins, negative if they say `second` are."""

        def lean(name: Value | None) -> int:
            origin, end = self.origins.find(name, self.sheet), self.ends.find(name, self.sheet)
            return (origin is not None) - (end is not None)

        return sum(map(lean, first)) - sum(map(lean, second))

    def _corner(self, corner: Value | None) -> int:
        """The same from a corner such as "from \\ to", whose first word is for the side."""
        text = ""
        for word in words(corner).split():
            text += f" {word}"
            if mentions(text, FROM | KINDS[self.origins.kind]):
                return 1
            if mentions(text, KINDS[self.ends.kind]) or text.strip() in TO:
                return -1
        return 0

    def _symmetric(
        self, table: Array, side: Mapping[int, Value | None], top: Mapping[int, Value | None]
    ) -> bool:
        """Whether a matrix whose names are all of both kinds says the same either way round."""
        names = [name for name in (*side.values(), *top.values()) if self._known(name)]
        origins = [self.origins.find(name, self.sheet) for name in names]
        ends = [self.ends.find(name, self.sheet) for name in names]
        if None in origins or None in ends:
            return False
        square = table[np.ix_(np.array(origins), np.array(ends))]
        return np.array_equal(square, square.T)

    def _find(self, places: Places, name: Value | None, r: int, c: int) -> int | None:
        index = places.find(name, self.sheet)
        if index is not None:
            return index
        if name is None or isinstance(name, Unusable):
            cause = name.cause if name else "missing"
            self.job.problem(self.sheet.at(r, c), f"the {places.kind}'s name is {cause}.")
        elif (places.kind, key(name)) not in self.unknown:
            self.unknown.add((places.kind, key(name)))
            near = get_close_matches(places.spelling(name, self.sheet)[:100], places.index, 1)
            hint = f"The {places.kind}s are {listing(map(shown, places.names), 5)}."
            if near:
                hint = f"Did you mean {shown(places.names[places.index[near[0]]])}?"
            self.job.problem(self.sheet.at(r, c), f"there is no {places.kind} named {shown(name)}. {hint}")
        return None

    def _cost(self, r: int, c: int, what: str) -> float:
        value = self.sheet.rows[r].get(c)
        if isinstance(value, str) and ((text := key(value)) in NO_LANE or DASH.fullmatch(text)):
            return math.inf
        return self.numerals.amount(self.sheet, r, c, what, empty=math.inf)


def _is_cost(value: Value) -> bool:
    """Whether a cell was meant as a cost: "5 km" was, and "ask Kim about 2025" was not."""
    return isinstance(value, Unusable) or bool(readings(value)) or key(value)[:1].isdigit()
