"""A first guess at each table's shape and each column's role, from its names and then from its words."""

import math
from collections.abc import Collection, Iterable
from itertools import islice

from ..checks import InputError
from ..text import listing
from .columns import ROLES, SAMPLE, Column, Table, header_row, is_amount
from .job import Job
from .numerals import CURRENCY, FLAGS
from .sheet import Sheet, Value, alias, key, shown, tidy
from .vocabulary import (
    AXES,
    FORCES,
    KINDS,
    MEASURES,
    SETTINGS,
    TABLE_ROLES,
    UNCLEAR,
    is_header,
    is_total,
    kinds_in,
    label_rank,
    lane_role,
    leg_in,
    matters,
    only,
    phrase,
    says,
    setting_role,
    site_role,
    words,
)  # fmt: skip

AMOUNTS = ("demand", "fixed_cost", "capacity", "unit_cost")


def guess_shapes(sheets: Iterable[Sheet], job: Job) -> list[Table]:
    """Which kind of place a table is about, and which leg its lanes are, is settled later."""
    tables = job.tables = [Table(sheet) for sheet in sheets]
    for table in tables:
        sheet = table.sheet
        table.role = job.role_given(sheet.name, sheet.title) or ""
        table.given = bool(table.role)
        if table.given and table.role not in TABLE_ROLES:
            raise InputError(
                f"{sheet.name} cannot have the role {table.role!r}. Give {listing(TABLE_ROLES, 20)}."
            )
        table.cut(header_row(sheet))
        result = says(phrase(sheet.title), "result") and not says(
            phrase(sheet.title), "cost", "demand", "capacity"
        )
        if not table.given and (result or not sheet.rows):
            table.role = "ignore"
    live = [table for table in tables if table.role != "ignore" and not _settings(table, job)]
    known = {name for table in live for name in _places_listed(table)}
    for table in live:
        if (table.plain or table.given) and not table.is_lanes:
            _places(table, job)
        elif ends := _list_ends(table, known, job):
            _list(table, ends, job)
        elif header := table.corner_row or _tableau_header(table) or _matrix_header(table, known):
            _matrix(table, header, known, job)
        else:
            _places(table, job)
    for table in tables:
        for column in table.having("ignore", UNCLEAR) if table.role != "ignore" else ():
            if not column.given and not column.doubt:
                _doubt(table, column)
    return tables


def _settings(table: Table, job: Job) -> bool:
    """Make it a table of settings, if it is one: down two columns, or as a header and one row."""
    sheet = table.sheet
    down = [table.row(r, min(row), set(sorted(row)[1:2])) for r, row in sheet.top()]
    along = table.columns if len(table.rows) == 1 and not _labels(table.columns, sure=True) else []
    found = [
        each
        for each in (along, down)
        if any(setting_role(c.title) in SETTINGS for c in each if len(c.names & FLAGS.keys()) or c.counts)
    ]
    named = only(phrase(sheet.title), "about, settings?, param*, options?, config*, assumptions?, scalars?")
    if table.role != "settings" and (table.given or table.own_kind or table.is_lanes or not (named or found)):
        return False
    table.role = table.shape = "settings"
    table.columns, table.remarks = [column for column in [*found, down][0] if column.cells], []
    for column in table.columns:
        column.guess(setting_role(column.title))
        column.ask(job, ROLES["settings"])
    return True


def _labels(columns: list[Column], kind: Collection[str] = (), sure: bool = False) -> list[Column]:
    """The columns that name the places, the likeliest first."""
    filled = [c for c in columns[:SAMPLE] if c.cells and not says(words(c.title), "product")]
    ranks = {c: rank for c in filled if (rank := label_rank(c.title)) is not None}
    own = [c for c in ranks if set(kinds_in(words(c.title))) <= {*kind}]
    own = own if kind and any(len(c.names) > len(c.cells) / 2 for c in own) else list(ranks)
    labels = sorted(own, key=lambda c: (len(c.names) <= len(c.cells) / 2, ranks[c]))
    if sure:
        return labels
    free = [c for c in filled if not site_role(c.title)]
    first = [
        c
        for c in columns[:1]
        if c in free and not (labels and c.title and (c.numeric or says(words(c.title), "aside")))
    ]
    return list(dict.fromkeys((labels or [c for c in free if not c.numeric][:1]) + first))


def _named_ends(table: Table) -> list[Column]:
    """The two columns of a list of lanes, if its header shows them."""
    sides: dict[str, Column] = {}
    for column in sorted(table.columns[:SAMPLE], key=lambda c: label_rank(c.title) == 3):
        text = words(column.title)
        side = [way for way in ("from", "to") if says(text, way)]
        side = side or kinds_in(text) * (label_rank(column.title) is not None)
        if len(side) == 1 and not lane_role(column.title) and not site_role(column.title):
            sides.setdefault(side[0], column)
    if {"from", "to"} <= sides.keys():
        return [sides["from"], sides["to"]]
    ends = [sides[side] for side in ("from", *KINDS, "to") if side in sides]
    if table.own_kind and any(len(end.names) == len(table.rows) for end in ends):
        return []  # customers, say, each with the depot that serves it today
    measured = any(lane_role(c.title) for c in table.columns[:SAMPLE]) or matters(phrase(table.sheet.title))
    return ends if len(ends) == 2 and (measured or table.is_lanes or leg_in(table.sheet.title)) else []


def _tableau_header(table: Table) -> int:
    """A row headed "Demand" or "Capacity" marks a matrix, even one whose names are new."""
    for r, row in () if table.plain else table.sheet.rows.items():
        first, *rest = islice(row.values(), 3)
        if len(rest) > 1 and isinstance(first, str) and all(map(is_amount, rest)) and _margin_role(first):
            return _row_over_numbers(table.sheet, r)
    return 0


def _margin_role(title: str) -> str | None:
    text = words(title)
    if only(text, "demand", "period", "customer", "total, requirements?") and says(
        text, "demand", "requirements?"
    ):
        return "demand"
    return (
        site_role(title)
        if only(text, "capacity", "supply", "fixed", "costs?", "most", "period", *KINDS)
        else None
    )


def _row_over_numbers(sheet: Sheet, last: float = math.inf) -> int:
    rows = {r: list(islice(row.values(), 1, SAMPLE)) for r, row in sheet.top() if max(row) > 1 and r <= last}
    first = next((r for r in list(rows)[1:] if any(map(is_amount, rows[r]))), 0)
    return max((r for r in rows if r < first), default=min(rows, default=0))


def _places_listed(table: Table) -> set[str]:
    """The names in a table that, by its words, gives facts about places."""
    title, rows = table.sheet.title, table.sheet.rows
    if not table.corner_row and (header := _tableau_header(table)):
        names = [*rows[header].values(), *(next(iter(row.values())) for r, row in rows.items() if r > header)]
        return {
            alias(name)
            for name in names
            if not (is_total(name) or is_header(name) or says(words(name), "aside"))
        }
    if table.is_lanes or (not (table.given or table.plain) and (_named_ends(table) or leg_in(title))):
        return set()
    stated = any(site_role(column.title) in (*AMOUNTS, *AXES) for column in table.columns[:SAMPLE])
    hinted = kinds_in(phrase(title)) or site_role(title) in ("demand", "capacity")
    labels = _labels(table.columns) if table.given or stated or hinted else []
    return {name for column in labels for name in column.names}


def _share(cells: Iterable[Value], known: Collection[str]) -> float:
    names = [alias(cell) for cell in islice(cells, SAMPLE)]
    return sum(name in known for name in names) / max(len(names), 1)


def _list_ends(table: Table, known: set[str], job: Job) -> list[Column]:
    """The columns `from` and `to`, if the table is a list of lanes: by the user, its header or its names."""
    columns = table.columns[:SAMPLE]
    if table.corner_row:
        return []
    roles = {c: lane_role(c.title) or site_role(c.title) for c in columns}
    if any(alias(c.title) in known and not roles[c] and label_rank(c.title) is None for c in columns[1:]):
        return []
    given = {role: c for c in columns if (role := job.role_given(*c.keys)) in ("from", "to")}
    if len(columns) > 1 and any(column is not columns[0] for column in given.values()):
        rest = [column for column in _named_ends(table) + columns if column not in given.values()]
        return [given.get(end) or rest[0] for end in ("from", "to")]
    named = [c for c in columns if not roles[c] and _share(c.sample, known) > 0.5]
    if (ends := _named_ends(table)) and (any(roles.values()) or ends[1] in named or not ends[1].numeric):
        below = table.sheet.rows[table.rows[0]] if table.rows else {}
        return [] if len(below) > 1 and ends[0].number not in below else ends  # captions over a matrix
    worded = [c for c in named if not c.numeric]
    pair = worded if len(worded) > 1 or not any(roles.values()) else named
    pair = [c for c in pair if len(c.names) < len(c.cells)] if len(pair) > 2 else pair
    repeats = all(len(c.names) < len(c.cells) for c in pair) or table.is_lanes or leg_in(table.sheet.title)
    priced = any(lane_role(c.title) in MEASURES for c in columns) or lane_role(table.sheet.title)
    apart = len(pair) == 2 and any(pair[0].cells.get(r) != pair[1].cells.get(r) for r in table.rows[:SAMPLE])
    return (
        pair if apart and not table.own_kind and (repeats or (priced and not _places_listed(table))) else []
    )


def _matrix_header(table: Table, known: set[str]) -> int:
    """The row of names across a matrix, or 0 if the table is none."""
    sheet = table.sheet
    rows = {r: list(islice(row.values(), SAMPLE)) for r, row in sheet.top() if max(row) > 1}
    if not rows:
        return 0
    hits = {r: sum(alias(cell) in known for cell in row[len(row) > 1 :]) for r, row in rows.items()}
    most = max(hits.values())
    header = next((r for r in rows if 2 * hits[r] >= most > 0), 0)
    if header:
        stated = any(site_role(c.title) or lane_role(c.title) for c in table.columns[1:SAMPLE])
        headed = stated and table.header < header and len(sheet.rows[table.header]) >= len(rows[header]) - 1
        below = [cell for r, row in rows.items() if r > header for cell in row[1:]]
        numbers = not below or 2 * sum(is_amount(cell) or len(key(cell)) < 4 for cell in below) > len(below)
        if not headed and (numbers or table.is_lanes) and not (table.own_kind and table.header < header):
            return header
    bare = not any(site_role(c.title) in AMOUNTS for c in table.columns[1:SAMPLE])
    return _row_over_numbers(sheet) if table.is_lanes or (bare and leg_in(sheet.title)) else 0


def _list(table: Table, ends: list[Column], job: Job) -> None:
    table.shape, table.role = "list", table.role or "lanes"
    others = [column for column in table.columns if column not in ends]
    ends[0].role, ends[1].role = "from", "to"
    for column in others:
        role, of_site = lane_role(column.title), site_role(column.title)
        owned = of_site == "demand" or (role == UNCLEAR and kinds_in(words(column.title)))
        barred = _force(column) not in (None, "ignore")
        column.guess(of_site if owned and of_site in AMOUNTS else UNCLEAR if barred else role)
    _title_decides([c for c in others if c.numeric], _measure(table.sheet.title))
    for column in others:
        if (
            table.having("distance")
            and words(column.title) == "rate"
            and not says(phrase(column.title), "per")
        ):
            few = 2 * len(column.names) <= len(table.rows)
            column.guess(
                "rate" if few else UNCLEAR, "may be per unit (cost), or per unit and distance (rate)"
            )
        elif column.role == "whole_cost" and table.having("cost"):
            column.guess(None)
    for column in others if table.having("whole_cost") else ():
        if only(words(column.title), "quantity"):
            column.guess("demand")  # which it must equal, if the costs are for all of it
    for column in others if not table.having(*MEASURES, UNCLEAR) else ():
        if (
            column.role == "ignore"
            and column.numeric
            and not says(words(column.title), "aside", "time", "quantity", "result")
        ):
            column.guess(UNCLEAR, "may be the cost or the distance, which no other column gives")
    _settle(table, job)


def _measure(caption: str) -> str | None:
    """What a caption says that a table's numbers are."""
    other = says(phrase(caption), "time", "co2*, emissions?, carbon") and not matters(phrase(caption))
    return "ignore" if other else lane_role(caption)


def _title_decides(numeric: list[Column], role: str | None) -> None:
    """In variable_costs.csv, a lone column headed "cost" or "value" is a variable cost."""
    if len(numeric) == 1 and role:
        text = phrase(numeric[0].title)
        unknown = (
            numeric[0].role == "ignore" and not says(text, "time") and says(text, "aside") <= text.isdigit()
        )
        if unknown or only(text, "costs?", "currency"):
            numeric[0].guess(role)


def _matrix(table: Table, header: int, known: set[str], job: Job) -> None:
    """The rows and columns whose names are not known may be margins, such as Capacity, Demand or Total."""
    sheet = table.sheet
    table.cut(header)
    table.shape, table.role = "matrix", table.role or "lanes"
    rich = [c for c in table.columns if _share(c.sample, known) > 0.3]
    worded = [c for c in rich + table.columns[:3] if not c.numeric and any(len(key(v)) > 1 for v in c.sample)]
    side = (
        table.columns if table.corner_row else [c for c in worded if c in rich] or worded or table.columns
    )[0]
    if side.numeric and alias(side.title) in known and side.number > 1 and not table.corner_row:
        side = Column(sheet, 1, header, "", {})
    side.title = side.title or tidy(sheet.merged.get((header, side.number)))
    above = [tidy(cell) for r, row in sheet.top() if r < header for cell in islice(row.values(), 3)]
    captions = [side.title * (alias(side.title) not in known), *reversed(above), sheet.title]
    table.cells = Column(sheet, 0, header, " ".join(filter(None, captions)), {})
    stated = [role for role in map(_measure, captions) if role]
    plain = "distance" if job.rate is not None and not leg_in(sheet.title) else "cost"
    if stated[:1] == ["cost"]:  # a distance further off is what the costs were made from
        stated = [role for role in stated if role not in ("distance", "ignore")]
    table.cells.guess([*(role for role in stated if role != "cost"), *stated, plain][0])
    table.cells.ask(job, (*MEASURES, "ignore"))
    side.guess("from")
    side.ask(job, ("from", "to"))

    def is_margin(line: Column) -> bool:
        role = None if is_total(line.title) else _margin_role(line.title) or site_role(line.title)
        numbering = not line.across and line.number < side.number and label_rank(line.title or "id") == 3
        remark = numbering or is_total(line.title) or says(words(line.title), "aside")
        empty = not any(map(is_amount, line.cells.values()))
        line.guess(_force(line) or role or (None if remark or empty else "place"))
        line.ask(job, ROLES["margin"])
        return line.role != "place"

    columns = [column for column in table.columns if column is not side and alias(column.title) not in known]
    inside = {c.number for c in table.columns} - {side.number, *(c.number for c in columns if is_margin(c))}
    rows = [table.row(r, side.number, inside) for r in table.rows if alias(side.cells.get(r)) not in known]
    margins = {row.number for row in rows if is_margin(row)}
    table.top = table.row(header, side.number, inside)
    table.top.cells = {c: table.top.cells.get(c, "") for c in sorted(inside)}
    table.rows = [r for r in table.rows if r not in margins]
    for column in [side, *columns]:
        column.cells = {r: value for r, value in column.cells.items() if r not in margins}
    table.columns = [side, table.cells, *columns, *rows]


def _places(table: Table, job: Job) -> None:
    title = table.sheet.title
    for column in table.columns:
        column.guess(_force(column) or site_role(column.title))
        if says(words(column.title), "type, kind, role, category, echelon, tier") and not table.own_kind:
            kinds = [kinds_in(phrase(cell))[:1] for cell in set(column.cells.values())]
            if all(kinds) and len({kind for (kind,) in kinds}) > 1:
                column.guess("kind")
    kind = [table.role[:-1]] if table.given else kinds_in(phrase(title))
    kind = kind or ["customer"] * bool(table.having("demand") or site_role(title) == "demand")
    labels = _labels(
        [c for c in table.columns if c.role == "ignore" or label_rank(c.title) is not None], kind
    )
    for column in labels:
        column.guess("name" if key(column.title) == key(labels[0].title) else "id")
    numeric = [c for c in table.columns if c.numeric and c not in labels and c.role not in AXES]
    _title_decides(numeric, site_role(title) or ("demand" if says(phrase(title), "demand") else None))
    exact = [column for column in table.having("demand") if only(words(column.title), "demand")]
    for column in table.having("demand") if exact else ():
        column.guess("demand" if column in exact else None)
    for column in numeric if "customer" in kind and not table.having("demand") else ():
        column.guess("demand" if only(words(column.title), "quantity", "period", "order") else column.role)
    for axes in AXES[:2], AXES[2:]:
        if not all(map(table.having, axes)) or ("x" in axes and table.having("latitude")):
            for column in table.having(*axes):
                column.guess(None)
    _settle(table, job)


def _force(column: Column) -> str | None:
    """The role of a column of yes and no, or of open and closed."""
    text, values = words(column.title), {key(cell) for cell in column.cells.values()}
    flags = {FLAGS[value] for value in values if value in FLAGS}
    if text == "force":
        return text
    if not says(text, "must", "status") or says(text, "cost", "capacity") or not flags - {None}:
        return None
    if says(text, "must") and not only(text, "forced?, status"):
        return "must_close" if says(text, "close*, shut, not") else "must_open"
    gaps = None in flags or len(column.cells) < max(len(column.sheet.rows) - 1, 1)
    if (gaps and values & {"open", "closed"}) or any(says(value, "must") for value in values):
        return "force"
    return "ignore" if flags == {not says(text, "close*, exclude*")} and not gaps else UNCLEAR


def _settle(table: Table, job: Job) -> None:
    """Let the user's roles stand, and doubt our own where two columns claim one."""
    for column in table.columns:
        column.ask(job, ROLES[table.shape])
    for role in set(ROLES[table.shape]) - {"id", "ignore", *FORCES}:
        rivals = [column for column in table.having(role) if column.cells or column.given]
        if len(rivals) > 1 and not any(column.given for column in rivals):
            titles = listing(shown(column.title) for column in rivals[:-1])
            rivals[-1].guess(UNCLEAR, f"and {titles} could each be the {role} column")
        elif rivals:
            for column in table.having(role):
                if column not in rivals or len(rivals) > 1:
                    column.guess("id" if role == "name" else UNCLEAR if role.endswith("cost") else None)


def _doubt(table: Table, column: Column) -> None:
    """Stop at a column that would be left out, and could change the best plan."""
    text = phrase(column.title)
    priced = any(CURRENCY.search(key(cell)) and is_amount(cell) for cell in column.sample)
    if says(text, "product") and only(text, "product", "id", "name", "type") and len(column.names) > 1:
        column.guess(
            UNCLEAR, "names several products, and the model has one. Without it, demands are added up"
        )
    elif column.role == UNCLEAR and _force(column) and table.shape != "list":
        column.guess(UNCLEAR, "may force sites open or closed (force, must_open, must_close or may_open)")
    elif column.role == UNCLEAR or (priced and not says(text, "aside", "whole")):
        real = column.counts or column is table.cells or (says(text, "single", "status") and column.cells)
        seeming = matters(text) or ("a cost" if priced else "a limit")
        column.guess(UNCLEAR if real else None, f"looks like {seeming} that would be left out")
