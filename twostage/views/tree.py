"""The search tree, as the steps tell it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from ..instance import Instance
from ..node import Node
from ..step import Bound, Branched, Dropped, Finished, NewBest, NodeTaken, Step
from ..text import number
from .costs import stage_costs
from .scene import Area, Box, Hotspot, Line, Shape, Text, around, dot, fitted, moved, text_width

if TYPE_CHECKING:
    import networkx

ROW, LEVEL_ROWS = 13.4, 5  # a node takes this many rows, and one more for each line that its box gains
MOST_LINES = 5
READABLE = 0.6  # at a smaller scale than this, nodes are drawn as small marks
KEY, KEY_HEIGHT = "Reductions: ✕ closed, ✓ opened. Bounds are for the plans left.", 16

LOOKS = {  # outcome: fill, outline, the word under the box
    "waiting": ("paper", "muted", "waiting"),
    "taken": ("orange-soft", "orange", ""),
    "branched": ("blue-soft", "blue", ""),
    "infeasible": ("red-soft", "red", "infeasible"),
    "bound": ("red-soft", "red", "bound ≥ Z̄"),
    "overtaken": ("red-soft", "red", "overtaken"),
    "solved": ("green-soft", "green", "solved"),
    "integral": ("green-soft", "green", "integral"),
}
PLAIN_WORDS = {"bound": "bound ≥ best", "overtaken": "bound ≥ best"}  # for a method with no Z̄


class Mark(NamedTuple):
    """What the tree shows of one node."""

    number: int
    parent: int | None = None
    opened: bool = False  # the decision on the edge above it
    bound: float = 0.0
    outcome: str = "waiting"
    site: str = ""  # the site that it branched on
    best: bool = False  # whether the best plan so far was found here
    decided: tuple[tuple[str, bool], ...] = ()  # each site that a reduction decided here, and if it opened

    @property
    def lines(self) -> int:
        """How many lines those take in its box."""
        return min(len(self.decided), MOST_LINES)


class Tree:
    """Follows steps and keeps a mark for each node."""

    def __init__(self, instance: Instance, steps: Iterable[Step] = ()) -> None:
        self.marks = {0: Mark(0)}
        self.words: dict[str, str] = {}  # by outcome, in place of those in `LOOKS`
        self._bounded = False  # whether the root has a bound yet
        self._node: Node | None = None  # the one being examined
        self._best: int | None = None
        unit = sum(cost[cost < math.inf].max(initial=0) for cost in stage_costs(instance))
        dearest = instance.plant_cost.sum() + instance.warehouse_cost.sum() + unit * instance.total_demand
        self.node_width = 27 + max(50, text_width(number(dearest / 2, 0), 16))
        for step in steps:
            self.follow(step)

    def follow(self, step: Step) -> list[Mark]:
        """Take in a step, and return the marks that it changed."""
        node = step.node
        mark, changed = self.marks.get(node.number, Mark(node.number)), []
        if mark.outcome == "taken" and self._node and node is not self._node:
            sites = [site for site in self._node.undecided if site not in node.undecided]
            mark = mark._replace(decided=(*mark.decided, *((site.name, site in node.open) for site in sites)))
            changed = [mark] * bool(sites)
        self._node = node
        if isinstance(step, NodeTaken):
            changed = [mark._replace(outcome="taken")]
        elif isinstance(step, Bound) and step.lower and (step.value > mark.bound or not self._bounded):
            changed, self._bounded = [mark._replace(bound=max(step.value, mark.bound))], True
        elif isinstance(step, Dropped):
            self.words = self.words if step._symbol else PLAIN_WORDS | self.words
            bound = math.inf if step.reason == "infeasible" else step.bound
            changed = [mark._replace(bound=bound, outcome=step.reason)]
        elif isinstance(step, Finished) and step.result.status == "infeasible" and mark.outcome == "waiting":
            changed = [mark._replace(bound=math.inf, outcome="infeasible")]  # seen before any node was taken
        elif isinstance(step, Branched):
            changed = [mark._replace(bound=step.bound, outcome="branched", site=step.site.name)]
            for child in (step.closed, step.opened):
                changed.append(Mark(child.number, node.number, child is step.opened, step.bound))
        elif isinstance(step, NewBest) and mark.outcome == "taken" and self._best != node.number:
            changed = [] if self._best is None else [self.marks[self._best]._replace(best=False)]
            changed.append(mark._replace(best=True))
            self._best = node.number
        self.marks.update((mark.number, mark) for mark in changed)
        return changed

    def glyph(self, mark: Mark) -> list[Shape]:
        """A node about the origin: its decision above; its number, bound and reductions; its fate below."""
        fill, outline, word = LOOKS[mark.outcome]
        half, waiting, below = self.node_width / 2, mark.outcome == "waiting", ROW * mark.lines
        bound = number(mark.bound, 2 if mark.bound < 1000 else 0) if mark.bound or self._bounded else "…"
        label, size = fitted(str(mark.number), 19, 12, 0)
        start = -half + 4 + max(text_width(label, size), 10) + 4
        shapes: list[Shape] = [
            Box(Area(-half, -12, 2 * half, 24 + below), fill, outline, 1.5, waiting),
            Text(-half + 4, 0, label, size, "muted", "start"),
            Text(
                (start + half - 3) / 2,
                0,
                *fitted(bound, half - 3 - start, 16, 0),
                "muted" if waiting else "ink",
                bold=True,
            ),
        ]
        for row, line in enumerate(_decided_lines(mark)):
            shapes.append(Text(-half + 4, 15.5 + ROW * row, *fitted(line, 2 * half - 7, 13), "ink", "start"))
        if mark.parent is not None:
            shapes.append(Text(0, -21, "open" if mark.opened else "close", 14, "muted"))
        if mark.site:
            name, size = fitted(mark.site, 2 * half - 6, 14)
            shapes.append(Text(0, 22 + below, f"{name}?", size, outline, bold=True))
        elif word := self.words.get(mark.outcome, word):
            shapes.append(Text(0, 22 + below, *fitted(word, 2 * half + 2, 14), outline))
        if mark.best:
            shapes.append(Text(half - 4, -19, "★", 20, "green", halo=True))
        return shapes

    def draw(self, area: Area, current: int | None = None, clickable: Iterable[int] = ()) -> list[Shape]:
        """The whole tree, fitted into `area`. A click on a clickable node sends "node-" and its number."""
        places, pitch, buttons = self._layout(), self.node_width + 8, set(clickable)
        left, right = min(x for x, _ in places.values()), max(x for x, _ in places.values())
        rows = max(row + self.marks[n].lines for n, (_, row) in places.items())
        key = [tree_key(area)] if any(mark.decided for mark in self.marks.values()) else []
        across = area.width / (right - left + 1) / pitch
        down = (area.height - KEY_HEIGHT * len(key)) / (rows * ROW + 60)
        scale = min(across, down, 1.15)
        if readable := scale >= READABLE:
            across = down = scale
        down, gap = min(down, 1.15), scale * readable
        points = {
            n: (
                area.x + area.width / 2 + (x - (left + right) / 2) * pitch * across,
                area.y + (29 + y * ROW) * down,
            )
            for n, (x, y) in places.items()
        }
        edges: list[Shape] = []
        nodes: list[Shape] = []
        for mark in self.marks.values():
            x, y = points[mark.number]
            if mark.parent is not None:
                above, top = points[mark.parent]
                top += (30 + ROW * self.marks[mark.parent].lines) * gap
                edges.append(Line(((above, top), (x, y - 28 * gap)), "muted", 1.5 if readable else 0.7))
            box = around(x, y, (self.node_width + 4) * gap or 10, 28 * gap or 10)
            box = box._replace(height=box.height + ROW * mark.lines * gap)
            if mark.number == current:
                nodes.append(Box(box, None, "orange", 3, radius=6))
            nodes += moved(self.glyph(mark), x, y, scale) if readable else _far_mark(x, y, mark.outcome)
            if mark.number in buttons:
                nodes.append(
                    Hotspot(box, f"Node {mark.number}, bound {number(mark.bound)}", f"node-{mark.number}")
                )
        return [*edges, *nodes, *key * readable]

    def to_networkx(self) -> networkx.DiGraph:
        """Nodes are numbers, with `bound`, `outcome`, perhaps `decided`. Edges have `site` and `opened`."""
        import networkx

        graph: networkx.DiGraph = networkx.DiGraph()
        for mark in self.marks.values():
            decided = {"decided": dict(mark.decided)} if mark.decided else {}
            graph.add_node(mark.number, bound=mark.bound, outcome=mark.outcome, **decided)
            if mark.parent is not None:
                graph.add_edge(
                    mark.parent, mark.number, site=self.marks[mark.parent].site, opened=mark.opened
                )
        return graph

    def _layout(self) -> dict[int, tuple[float, int]]:
        """(column, row) of each node: two subtrees stand as close as their outlines allow."""
        own = {n: [0.0] * (LEVEL_ROWS + mark.lines) for n, mark in self.marks.items()}
        outlines = {n: (rows, rows) for n, rows in own.items()}  # left and right edge, row by row
        reach = {}
        for mark in reversed(self.marks.values()):  # children come after their parent, the closed one first
            if mark.opened and mark.parent is not None:
                (a_left, a_right), (b_left, b_right) = outlines[mark.number - 1], outlines[mark.number]
                reach[mark.parent] = half = (
                    max(a - b for a, b in zip(a_right, b_left, strict=False)) + 1
                ) / 2
                outlines[mark.parent] = (
                    [
                        *own[mark.parent],
                        *(x - half for x in a_left),
                        *(x + half for x in b_left[len(a_left) :]),
                    ],
                    [
                        *own[mark.parent],
                        *(x + half for x in b_right),
                        *(x - half for x in a_right[len(b_right) :]),
                    ],
                )
        places = {}
        for mark in self.marks.values():
            places[mark.number] = 0.0, 0
            if mark.parent is not None:
                x, row = places[mark.parent]
                places[mark.number] = (
                    x + reach[mark.parent] * (1 if mark.opened else -1),
                    row + len(own[mark.parent]),
                )
        return places


def tree_key(area: Area) -> Text:
    """What the lines in a node's box mean, along the foot of the area."""
    return Text(area.x + area.width / 2, area.y + area.height - 8, *fitted(KEY, area.width, 13, 0), "muted")


def _decided_lines(mark: Mark) -> list[str]:
    """If they are too many, the openings come first: those are what can change a node's cheapest plan."""
    signs = [("✓" if opened else "✕", name) for name, opened in mark.decided]
    if len(signs) <= MOST_LINES:
        return [" ".join(each) for each in signs]
    signs.sort(key=lambda each: each[0] != "✓")
    rest = Counter(sign for sign, _ in signs[MOST_LINES - 1 :])
    return [
        *map(" ".join, signs[: MOST_LINES - 1]),
        " ".join(f"+{many} {sign}" for sign, many in rest.items()),
    ]


def _far_mark(x: float, y: float, outcome: str) -> list[Shape]:
    """A node from far away: a ring while it waits, a cross if it was dropped, otherwise a square."""
    colour = LOOKS[outcome][1]
    if outcome == "waiting":
        return [dot(x, y, 3, "paper", colour)]
    if outcome in ("taken", "branched"):
        return [Box(around(x, y, 5, 5), colour, radius=0)]
    return [Line(((x - 3, y - side), (x + 3, y + side)), colour, 1.8) for side in (3, -3)]
