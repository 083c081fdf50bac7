"""Which kind of place each table tells of: by what it holds, with its title as a hint."""

from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

from .columns import Column, Table, is_amount
from .job import Job
from .sheet import shown
from .vocabulary import (
    AXES,
    KINDS,
    LEGS,
    OF_SITES,
    UNCLEAR,
    kinds_in,
    matters,
    only,
    phrase,
    says,
    site_role,
    words,
)


@dataclass(eq=False)
class Part:
    """What one table says of one kind of place: all of it, some of its rows, or a margin of its lanes."""

    table: Table
    labels: list[Column]
    facts: list[Column]
    lines: list[int]
    kind: str = ""  # none, for coordinates that may be of any place

    @property
    def whole(self) -> bool:
        """Whether its table is one of places."""
        return self.table.shape == "places"

    @cached_property
    def names(self) -> set[str]:
        return {name for label in self.labels for name in label.names}

    @cached_property
    def hint(self) -> str:
        """The kind that the user gave, or else the one in its title or headers."""
        table = self.table
        texts = [table.role * table.given, table.sheet.title] * (self.whole or not table.rows)
        texts += [column.title for column in self.labels[:1] + self.facts if column is not table.top]
        return next((kinds[0] for text in texts if len(kinds := kinds_in(phrase(text))) == 1), "")

    def has(self, *roles: str) -> bool:
        return any(column.role in roles for column in self.facts)

    def meets(self, names: set[str]) -> bool:
        """Whether most of its places, or most of those names, are the same."""
        return any(2 * len(c.names & names) > min(len(c.names), len(names)) for c in self.labels)


def sort_places(tables: list[Table], job: Job) -> list[Part]:
    """The parts of each kind, with those first that list its places."""
    parts = [part for table in tables if table.role not in ("ignore", "settings") for part in _parts(table)]
    parts.sort(key=lambda part: (not part.whole, part.table.spare, not part.table.own_kind))
    for part in [part for part in parts if part.has("demand") and not part.kind]:
        others = [other for other in parts if other is not part]
        sites = part.whole and part.hint in KINDS[:2]
        if not (sites and (part.table.given or any(p.has("demand") and not p.table.spare for p in others))):
            part.kind = "customer"
            if part.has(*OF_SITES) and (sites or not any(other.has(*OF_SITES) for other in others)):
                parts.append(Part(part.table, part.labels, part.facts, part.lines, "warehouse"))
    for part in sorted(parts, key=lambda part: not part.hint):
        part.kind = part.kind or _kind(part, parts)
    _find_warehouses(parts, tables, job)
    for part in [part for part in parts if part.whole and part.table.spare]:
        peers = [p for p in parts if p.kind == part.kind and not p.table.spare and p.meets(part.names)]
        if peers and all(any(peer.has(column.role) for peer in peers) for column in part.facts):
            part.table.role = "ignore"
    parts = [p for p in parts if p.table.role != "ignore" and (p.kind or p.has(*AXES) > p.has(*OF_SITES))]
    makers = [p for p in parts if p.kind == "plant" and p.table.own_kind and not p.table.given]
    suppliers = [part for part in makers if says(phrase(part.table.sheet.title), "suppliers?")]
    for part in suppliers if len(suppliers) < len(makers) else ():
        part.table.role = UNCLEAR
        part.table.doubt = (
            "suppliers that deliver to the plants would be a third stage, and the model has two"
        )
    for table in [table for table in tables if table.role not in ("ignore", "settings")]:
        own = [part for part in parts if part.table is table]
        if own or table.shape != "places":
            _conclude(table, own, parts)
        else:
            _left_over(table)
    return parts


def _parts(table: Table) -> list[Part]:
    facts = table.having("demand", *OF_SITES, *AXES)
    if table.shape == "places":
        labels = table.having("name") + table.having("id")
        if not labels or not table.rows:
            return []
        if not (marks := table.having("kind")):
            return [Part(table, labels, facts, table.rows)]
        rows: dict[str, list[int]] = {}
        for r in table.rows:
            rows.setdefault([*kinds_in(phrase(marks[0].cells.get(r))), ""][0], []).append(r)
        return [Part(table, labels, facts, lines, kind) for kind, lines in rows.items()]
    ends, parts = table.ends, []
    for end in ends:
        kind = LEGS[table.role][end is ends[1]] if table.given and table.role in LEGS else ""
        own = [column for column in facts if column.role != "rate" and _owner(table, column) is end]
        if own or (kind and (table.shape == "list" or table.columns[0].given or not table.top)):
            parts.append(Part(table, [end], own, list(end.cells), kind if not own else ""))
    return parts


def _owner(table: Table, column: Column) -> Column:
    """The end of its lanes that a column tells of."""
    if table.top:
        return table.top if column.across else table.columns[0]
    kinds = kinds_in(words(column.title))
    same = [end for end in table.ends if kinds and kinds_in(words(end.title)) == kinds]
    return same[0] if same else table.ends[column.role == "demand"]


def _kind(part: Part, parts: list[Part]) -> str:
    """The kind of the places with its names, unless its hint fits as well."""
    table, hint = part.table, part.hint
    met = [other for other in parts if other.kind and other.meets(part.names)]
    met = [other for other in met if other.kind != "customer" or not part.has(*OF_SITES)]
    kinds = {other.kind for other in [other for other in met if other.names == part.names] or met}
    sole = next(iter(kinds)) if len(kinds) == 1 else ""
    if not hint:
        return sole if part.has(*OF_SITES) or not part.facts else ""
    if (table.given and part.whole) or table.own_kind or any(other.kind == hint for other in met):
        return hint
    taken = any(other.kind == hint for other in parts)
    title = phrase(table.sheet.title)
    vague = says(title if kinds_in(title) else phrase(part.labels[0].title), "facility, facilities")
    if (vague or taken) and "customer" not in (sole or "customer", hint) and not part.labels[0].numeric:
        return sole
    return hint if part.facts or not taken else ""


def _find_warehouses(parts: list[Part], tables: list[Table], job: Job) -> None:
    """Sites of no known kind are told by their lanes. Those that serve customers are the warehouses."""
    customers = [part for part in parts if part.kind == "customer"]
    ends = [
        (a.names, b.names) for table in tables for pair in [table.ends] if pair for a, b in (pair, pair[::-1])
    ]
    loose = [part for part in parts if not part.kind and part.has(*OF_SITES)]
    loose = [part for part in loose if not any(p.kind in KINDS[:2] and p.meets(part.names) for p in parts)]
    sites = loose + [part for part in parts if part.kind == "plant"]
    if all(part.kind != "warehouse" for part in parts):
        serving = [
            p for p in sites if any(p.meets(a) and any(c.meets(b) for c in customers) for a, b in ends)
        ]
        serving = serving if ends else sites
        for part in [part for part in serving if part in loose] or serving:
            if part.kind:
                job.note(
                    f"The places in {part.table.sheet.name} serve the customers, so they count as warehouses."
                )
            part.kind = "warehouse"
    for part in loose:
        if not part.kind and any(part.meets(a) for a, _ in ends):
            part.kind = "plant"


def _left_over(table: Table) -> None:
    """A table that has found no use is ignored, unless it seems to matter."""
    rows = [list(row.values()) for _, row in table.sheet.top()]
    texts = [table.sheet.title, *(c.title for c in table.columns if c.counts and not c.given)]
    texts += [row[0] for row in rows if isinstance(row[0], str) and any(map(is_amount, row[1:3]))]
    odd = [text for text in texts if matters(phrase(text)) or site_role(text) == "demand"]
    numbers = any(is_amount(cell) for row in rows for cell in row)
    if table.given or (numbers and (odd or table.having(*OF_SITES, UNCLEAR))):
        table.doubt = "its places match no others" if table.having("name") else "no column names its places"
        table.doubt += "".join(
            f", and {shown(t)} looks like {matters(phrase(t)) or 'a demand'}" for t in odd[:1]
        )
    table.role = table.role or (UNCLEAR if table.doubt else "ignore")


def _conclude(table: Table, own: list[Part], parts: list[Part]) -> None:
    """Name a table's role, and doubt the columns that could matter and have found no use."""
    kinds = {part.kind for part in own}
    table.role = table.role or (f"{own[0].kind}s" if len(kinds) == 1 and own[0].kind else "places")
    for column in table.having("demand", *OF_SITES):
        fitting = KINDS[2:] if column.role == "demand" else KINDS[:2]
        of_lanes = table.shape != "places" and column.role == "rate"
        if not of_lanes and not any(part.kind in fitting and column in part.facts for part in own):
            column.doubt = f"looks like a {column.role.replace('_', ' ')}, which these places cannot have"
            column.role = UNCLEAR if column.counts else "ignore"
    for kind in kinds - {""} if table.shape == "places" else ():
        needed = ("demand",) if kind == "customer" else ("fixed_cost", "capacity")
        lacking = [role for role in needed if not any(p.kind == kind and p.has(role) for p in parts)]
        for column in table.having("ignore"):
            text = words(column.title)
            sized = says(text, "quantity", "size") and only(text, "quantity", "size", "period")
            wanted = get_close_matches(text, lacking, 1, 0.7)
            wanted = wanted or [role for role in lacking if sized or (kind, role) != ("plant", "capacity")]
            harmless = (column.aside and not sized) or says(text, "distance", *AXES)
            if wanted and column.numeric and column.counts and not harmless:
                column.guess(UNCLEAR, f"may be the {' or '.join(wanted)}, which no other column gives")
