"""The circulation of §5.3, and one arc's kilter diagram."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf

from twostage.algorithm.kilter_steps import HUB, Arc, FlowChanged, KilterStep
from twostage.instance import Instance
from twostage.text import number
from twostage.views.chart import Chart
from twostage.views.scene import (
    Area,
    Box,
    Line,
    Point,
    Scene,
    Shape,
    Text,
    around,
    arrow,
    clipped,
    dot,
    overlap,
    text_width,
)

from ..model.grid import within

LEFT, RIGHT = 14, 556  # the loop that runs through the hub
COLUMNS, HALF = (172, 408), 46  # where warehouses and customers stand, and half a box's width


def height_for(instance: Instance) -> float:
    """How tall the picture of the circulation is."""
    return max(318, 68 + 42 * max(instance.shape[1:]))


def circulation(step: KilterStep, focus: Arc, marked: bool = True) -> list[Shape]:
    """The flows and prices after a step and, if `marked`, its labels or its cycle."""
    _, warehouses, customers = step.node.instance.shape
    floor = height_for(step.node.instance) - 22
    places = [
        (x, 22 + (n + 0.5) * (floor - 46) / size)
        for x, size in zip(COLUMNS, (warehouses, customers), strict=True)
        for n in range(size)
    ]
    hub = (LEFT + RIGHT) / 2
    cycle = list(pairwise(step.cycle)) if marked and isinstance(step, FlowChanged) else []

    def ends(arc: Arc) -> tuple[Point, Point]:
        (x0, y0), (x1, y1) = places[arc.tail], places[arc.head]
        start = (LEFT, y1) if arc.tail == HUB else (x0 + HALF, y0)
        return start, (RIGHT, y0) if arc.head == HUB else (x1 - HALF, y1)

    under: list[Shape] = []
    lines: list[Shape] = [
        Line(((hub, floor), (LEFT, floor), (LEFT, places[0][1])), "muted"),
        *arrow((RIGHT, places[warehouses][1]), (RIGHT, floor), (hub + 19, floor), colour="muted"),
    ]
    words: list[Shape] = []
    taken: list[Area] = []
    for arc in step.arcs:
        (x0, y0), (x1, _) = both = ends(arc)
        colour = "red" if arc.kilter_number else "blue" if arc.flow else "faint"
        if (arc.tail, arc.head) in cycle or (arc.head, arc.tail) in cycle:
            under.append(Line(both, "green-soft", 18))
            colour = "green" if colour != "red" else colour
        if HUB in arc[:2]:
            lines += arrow(*both, colour=colour, width=3 if arc.flow else 2, dashed=colour == "red")
            mark, ink = ("✕ ", "red") if arc.kilter_number else ("", "ink")
            load = f"{mark}{number(arc.flow)} of {number(arc.upper)}"
            words.append(within(Text((x0 + x1) / 2, y0 - 11, load, 15, ink), x1 - x0))
            if arc.tail == HUB:
                words.append(
                    within(Text((x0 + x1) / 2, y0 + 12, f"cost {number(arc.cost)}", 14, "muted"), x1 - x0)
                )
        else:
            lines.append(Line(both, colour, 3 if arc.flow else 1))
            if arc.flow:
                words += _amount(arc.flow, both, colour, taken)
        if arc[:2] == focus[:2]:
            under.append(Line(both, "purple-soft", 9))
    for point, (x, y) in enumerate(places):
        labelled = marked and not cycle and point in step.labelled
        look = ("orange-soft", "orange", 3.0) if labelled else ("panel", "muted", 1.5)
        words += [
            Box(around(x, y, 2 * HALF, 39), *look, radius=4 if point < warehouses else 18),
            within(Text(x, y - 8, "• " * labelled + step.name(point), 15, bold=True), 2 * HALF - 4),
            within(Text(x, y + 9, f"S = {number(step.prices[point])}", 15), 2 * HALF - 8),
        ]
    reached = marked and getattr(step, "breakthrough", False)
    return [
        *under,
        *lines,
        *words,
        dot(hub, floor, 18, *(("orange-soft", "orange") if reached else ("panel", "muted"))),
        Text(hub, floor - 1, "φ", 20, bold=True),
        Text(hub - 26, floor - 12, "the hub: S = 0", 14, "muted", "end"),
        Text(2, 10, "Hub arcs: flow of upper bound", 14, "muted", "start"),
        Text(RIGHT - 120, 10, "• labelled", 14, "orange", "end"),
        Text(RIGHT, 10, "✕ out of kilter", 14, "red", "end"),
    ]


def _amount(flow: float, ends: tuple[Point, Point], colour: str, taken: list[Area]) -> list[Shape]:
    """A lane's flow, at the first place along it that is not `taken`."""
    (x0, y0), (x1, y1) = ends
    for share in (0.8, 0.6, 0.4, 0.2):
        x, y = x0 + share * (x1 - x0), y0 + share * (y1 - y0)
        spot = around(x, y, text_width(number(flow), 15) + 4, 16)
        if not any(overlap(spot, other) for other in taken):
            taken.append(spot)
            return [Text(x, y, number(flow), 15, colour, bold=True, halo=True)]
    return []


def kilter_diagram(scene: Scene, area: Area, name: str, history: Sequence[Arc], at: int) -> None:
    """An arc's flow against its reduced cost, with its path so far. On the thick line it is in kilter."""
    arc = history[at]
    widest = max(max(each.upper, each.flow) for each in history) or 1
    tallest = 1.25 * (max([0, *(abs(each.reduced_cost) for each in history if each.reduced_cost < inf)]) or 1)
    spans = (-0.1 * widest, 1.1 * widest), (-tallest, tallest)
    title = clipped(f"Reduced cost, {name}", area.width - 2, 15)
    chart = Chart(scene, area._replace(height=area.height - 26), *spans, "Flow", title)
    chart.line([(arc.lower, tallest), (arc.lower, 0), (arc.upper, 0), (arc.upper, -tallest)], "green", 6)
    path = [(each.flow, each.reduced_cost) for each in history[: at + 1]]
    chart.line(path, "purple", 2, dashed=True)
    scene.add(*(dot(*chart.at(*point), 3.5, "purple") for point in path))
    colour = "red" if arc.kilter_number else "green"
    verdict = f"✕ out of kilter by {number(arc.kilter_number)}" if arc.kilter_number else "✓ in kilter"
    scene.add(
        dot(*chart.at(*path[-1]), 8, "red" if arc.kilter_number else "paper", "ink"),
        Text(area.x + area.width / 2 + 10, area.y + area.height - 12, verdict, 17, colour, bold=True),
    )
