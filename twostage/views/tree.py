"""The search tree, as the steps tell it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from ..instance import Instance
from ..step import Bound, Branched, Dropped, Finished, NewBest, NodeTaken, Step
from ..text import number
from .scene import Area, Box, Hotspot, Line, Shape, Text, around, clipped, dot, moved, text_width

if TYPE_CHECKING:
    import networkx

LEVEL = 67  # from a node down to its children
READABLE = 0.62  # at a smaller scale than this, nodes are drawn as small marks

LOOKS = {  # outcome: fill, outline, the word under the box
    "waiting": ("paper", "muted", "waiting"),
    "taken": ("orange-soft", "orange", ""),
    "branched": ("blue-soft", "blue", ""),
    "infeasible": ("red-soft", "red", "infeasible"),
    "bound": ("red-soft", "red", "bound ≥ Z̄"),
    "overtaken": ("red-soft", "red", "overtaken"),
    "solved": ("green-soft", "green", "solved"),
}


class Mark(NamedTuple):
    """What the tree shows of one node."""

    number: int
    parent: int | None = None
    opened: bool = False  # the decision on the edge above it
    bound: float = 0.0
    outcome: str = "waiting"
    site: str = ""  # the site that it branched on
    best: bool = False  # whether the best plan so far was found here


class Tree:
    """Follows steps and keeps a mark for each node."""

    def __init__(self, instance: Instance, steps: Iterable[Step] = ()) -> None:
        self.marks = {0: Mark(0)}
        self._best: int | None = None
        lanes = (instance.inbound_cost, instance.outbound_cost)
        unit = sum(cost[cost < math.inf].max(initial=0) for cost in lanes)
        dearest = instance.plant_cost.sum() + instance.warehouse_cost.sum() + unit * instance.total_demand
        self.node_width = 26 + max(49, text_width(number(dearest / 2, 0), 16))
        for step in steps:
            self.follow(step)

    def follow(self, step: Step) -> list[Mark]:
        """Take in a step, and return the marks that it changed."""
        node = step.node
        mark, changed = self.marks.get(node.number, Mark(node.number)), []
        if isinstance(step, NodeTaken):
            changed = [mark._replace(outcome="taken")]
        elif isinstance(step, Bound) and step.lower and step.value > mark.bound:
            changed = [mark._replace(bound=step.value)]
        elif isinstance(step, Dropped):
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
        """A node drawn about the origin: its decision above, its number and bound, and its fate below."""
        fill, outline, word = LOOKS[mark.outcome]
        half, waiting = self.node_width / 2, mark.outcome == "waiting"
        bound = number(mark.bound, 2 if mark.bound < 1000 else 0) if mark.bound else "…"
        shapes: list[Shape] = [
            Box(around(0, 0, 2 * half, 24), fill, outline, 1.5, waiting),
            Text(-half + 11, 0, str(mark.number), 12 if mark.number < 100 else 9, "muted"),
            Text(9, 0, bound, 16, "muted" if waiting else "ink", bold=True),
        ]
        if mark.parent is not None:
            shapes.append(Text(0, -21, "open" if mark.opened else "close", 14, "muted"))
        if mark.site:
            word = clipped(mark.site, 2 * half - 6, 14) + "?"
        if word:
            shapes.append(Text(0, 22, word, 14, outline, bold=bool(mark.site)))
        if mark.best:
            shapes.append(Text(half - 3, -15, "★", 20, "green", halo=True))
        return shapes

    def draw(self, area: Area, current: int | None = None, clickable: Iterable[int] = ()) -> list[Shape]:
        """The whole tree, fitted into `area`. A click on a clickable node sends "node-" and its number."""
        places, pitch, buttons = self._layout(), self.node_width + 8, set(clickable)
        left, right = min(x for x, _ in places.values()), max(x for x, _ in places.values())
        depth = max(level for _, level in places.values())
        across, down = area.width / (right - left + 1) / pitch, area.height / (depth * LEVEL + 54)
        scale = min(across, down, 1.15)
        if readable := scale >= READABLE:
            across = down = scale
        down, gap = min(down, 1.15), scale * readable
        points = {
            n: (
                area.x + area.width / 2 + (x - (left + right) / 2) * pitch * across,
                area.y + (24 + y * LEVEL) * down,
            )
            for n, (x, y) in places.items()
        }
        edges: list[Shape] = []
        nodes: list[Shape] = []
        for mark in self.marks.values():
            x, y = points[mark.number]
            if mark.parent is not None:
                above, top = points[mark.parent]
                edges.append(
                    Line(((above, top + 30 * gap), (x, y - 28 * gap)), "muted", 1.5 if readable else 0.7)
                )
            box = around(x, y, (self.node_width + 4) * gap or 10, 28 * gap or 10)
            if mark.number == current:
                nodes.append(Box(box, None, "orange", 3, radius=6))
            if readable:
                nodes += moved(self.glyph(mark), x, y, scale)
            else:
                nodes += _far_mark(x, y, mark.outcome)
            if mark.number in buttons:
                nodes.append(
                    Hotspot(box, f"Node {mark.number}, bound {number(mark.bound)}", f"node-{mark.number}")
                )
        return edges + nodes

    def to_networkx(self) -> networkx.DiGraph:
        """Nodes are numbers, with `bound` and `outcome`. Edges have `site` and `opened`."""
        import networkx

        graph: networkx.DiGraph = networkx.DiGraph()
        for mark in self.marks.values():
            graph.add_node(mark.number, bound=mark.bound, outcome=mark.outcome)
            if mark.parent is not None:
                graph.add_edge(
                    mark.parent, mark.number, site=self.marks[mark.parent].site, opened=mark.opened
                )
        return graph

    def _layout(self) -> dict[int, tuple[float, int]]:
        """(column, depth) of each node: two subtrees stand as close as their outlines allow."""
        outlines = {n: ([0.0], [0.0]) for n in self.marks}  # left and right edge, by depth below the node
        reach = {}
        for mark in reversed(self.marks.values()):  # children come after their parent, the closed one first
            if mark.opened and mark.parent is not None:
                (a_left, a_right), (b_left, b_right) = outlines[mark.number - 1], outlines[mark.number]
                reach[mark.parent] = half = (
                    max(a - b for a, b in zip(a_right, b_left, strict=False)) + 1
                ) / 2
                outlines[mark.parent] = (
                    [0, *(x - half for x in a_left), *(x + half for x in b_left[len(a_left) :])],
                    [0, *(x + half for x in b_right), *(x - half for x in a_right[len(b_right) :])],
                )
        places = {}
        for mark in self.marks.values():
            places[mark.number] = 0.0, 0
            if mark.parent is not None:
                x, depth = places[mark.parent]
                places[mark.number] = x + reach[mark.parent] * (1 if mark.opened else -1), depth + 1
        return places


def _far_mark(x: float, y: float, outcome: str) -> list[Shape]:
    """A node from far away: a ring while it waits, a cross if it was dropped, otherwise a square."""
    colour = LOOKS[outcome][1]
    if outcome == "waiting":
        return [dot(x, y, 3, "paper", colour)]
    if outcome in ("taken", "branched"):
        return [Box(around(x, y, 5, 5), colour, radius=0)]
    return [Line(((x - 3, y - side), (x + 3, y + side)), colour, 1.8) for side in (3, -3)]
