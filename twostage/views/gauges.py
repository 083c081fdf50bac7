"""Two small pictures that go with the tree: the bounds closing in, and the flow chart."""

import math
from typing import NamedTuple

from ..step import Bound, Branched, Dropped, NewBest, NodeTaken, OmegaTest, Step, T1Solved
from ..text import number
from .scene import Area, Box, Line, Shape, Text, around, arrow, fitted, text_width

CHART_HEIGHT = 106


class FlowChart(NamedTuple):
    """`stages` are the upper boxes. `again` is where the way back from "open" leads, and its label."""

    stages: dict[str, tuple[str, ...]]
    best: str = "Cheaper plan? New incumbent"
    drop: str = "Prune: infeasible, by bound or solved"
    again: tuple[str, str] | None = None


TAKE, BRANCH = ("Take a", "waiting node"), ("Branch:", "two new nodes")
BEST, DROP = "Cheaper plan? Update Z̄", "Prune: infeasible, solved or bound ≥ Z̄"
CHARTS = {
    "paper": FlowChart(
        {
            "take": TAKE,
            "t1": ("Solve T₁,", "UB₁"),
            "omega": ("Ω and", "Reduction I"),
            "bounds": ("LB₂, LB₁,", "UB₂"),
            "open": ("Reduction II",),
            "branch": BRANCH,
        },
        BEST,
        DROP,
        ("t1", "it opened a site: start again"),
    ),
    "lagrangian": FlowChart(
        {
            "take": TAKE,
            "bounds": ("Update the prices for", "a lower bound; try plans"),
            "open": ("Open or close the sites", "that the prices decide"),
            "branch": BRANCH,
        },
        BEST,
        DROP,
        ("bounds", "it paid off: go again"),
    ),
    "lp": FlowChart(
        {
            "take": TAKE,
            "bounds": ("Solve its LP relaxation", "for a lower bound"),
            "branch": ("Branch on a fractional", "site: two new nodes"),
        },
        drop="Prune: infeasible, by bound or integral",
    ),
    "plain": FlowChart({"take": TAKE, "bounds": ("Find a lower bound,", "and try a plan"), "branch": BRANCH}),
}


def gap_bar(
    area: Area, lower: float, best: float, span: tuple[float, float], plain: bool = False
) -> list[Shape]:
    """The range that still holds the optimum, on a track from the first lower bound to the first Z̄."""
    left, right, y = area.x + 8, area.x + area.width - 8, area.y + 34

    def place(value: float) -> float:
        low, high = span
        share = (value - low) / (high - low) if low < high < math.inf else float(value >= high)
        return round(left + (right - left) * min(max(share, 0), 1))

    start, end = place(lower), place(best)
    decimals = 2 if (best if best < math.inf else lower) < 1e5 else 0
    gap = (
        ""
        if best == math.inf
        else "no gap"
        if lower >= best
        else f"gap {number(100 * (1 - lower / best), 1)}%"
    )
    found = number(best, decimals) if best < math.inf or not plain else "none yet"
    labels = (
        f"Lower bound {number(lower, decimals)}",
        f"{'Best plan (incumbent)' if plain else 'Best Z̄'} {found}",
    )
    size = min(16, (area.width - 12) / text_width("".join(labels), 1))
    return [
        Box(Area(left, y - 5, right - left, 10), "panel", "faint", 1),
        Box(Area(start, y - 5, end - start, 10), "orange", radius=0),
        Line(((start, y - 5), (start - 7, y - 11), (start - 7, y + 11), (start, y + 5)), None, fill="blue"),
        Line(((end, y - 5), (end + 7, y - 11), (end + 7, y + 11), (end, y + 5)), None, fill="green"),
        Text(area.x, y - 22, labels[0], size, "blue", "start", bold=True),
        Text(area.x + area.width, y - 22, labels[1], size, "green", "end", bold=True),
        Text(area.x + area.width / 2, y + 18, gap, 14, "muted"),
    ]


def stage_of(step: Step, before: str) -> str:
    """The flow chart's box for a step. One with no box of its own stays put."""
    if isinstance(step, Bound):
        return "t1" if step.name == "UB₁" else "bounds"
    kinds = {
        NodeTaken: "take",
        T1Solved: "t1",
        OmegaTest: "omega",
        NewBest: "best",
        Branched: "branch",
        Dropped: "drop",
    }
    found = (stage for kind, stage in kinds.items() if isinstance(step, kind))
    return next(found, "open" if hasattr(step, "site") else before)


def flow_chart(width: float, lit: str = "", method: str = "paper") -> list[Shape]:
    """A method's loop, with one box lit. The paper's is our reconstruction of its flow chart (§4.2)."""
    chart = CHARTS[method]
    pitch = width / len(chart.stages)
    half, x = (
        min(0.4 * pitch, 100),
        {stage: (place + 0.5) * pitch for place, stage in enumerate(chart.stages)},
    )
    low, high = x["bounds"] - 20, x["bounds"] + 20

    def box(stage: str, area: Area, *lines: str) -> list[Shape]:
        middle, top = area.x + area.width / 2, area.y + area.height / 2 - 9 * (len(lines) - 1)
        return [
            Box(area, "orange-soft", "orange", 3.5) if stage == lit else Box(area, "panel", "faint"),
            *(
                Text(middle, top + 18 * row, *fitted(line, area.width - 8, 15), bold=stage == lit)
                for row, line in enumerate(lines)
            ),
        ]

    best = Area(low - 24 - (room := text_width(chart.best, 15) + 20), 71, room, 24)
    drop = Area(high + 18, 71, min(text_width(chart.drop, 15) + 20, x["branch"] + 24 - high - 18), 24)
    ways = [
        ((x["branch"] + 40, 62), (x["branch"] + 40, 104), (x["take"], 104), (x["take"], 62)),
        ((high, 62), (high, 83), (drop.x, 83)),
        ((drop.x + drop.width / 2, 95), (drop.x + drop.width / 2, 104)),
        *(
            ((x[stage] + half, 42), (x[stage] + pitch - half, 42))
            for stage in chart.stages
            if stage != "branch"
        ),
    ]
    asides = [((low, 62), (low, 83), (low - 24, 83))]  # dashed: the work then goes on where it was
    asides += [((x["t1"], 62), (x["t1"], 83), (best.x, 83))] if "t1" in x else []
    shapes = [shape for way in ways + asides for shape in arrow(*way, colour="muted", dashed=way in asides)]
    if chart.again:
        back, middle = x[chart.again[0]], (x[chart.again[0]] + x["open"]) / 2
        shapes += [
            *arrow((x["open"], 22), (x["open"], 8), (back, 8), (back, 22), colour="muted"),
            Box(around(middle, 8, text_width(chart.again[1], 14) + 10, 16), "paper"),
            Text(middle, 8, chart.again[1], 14, "muted"),
        ]
    for stage, lines in chart.stages.items():
        shapes += box(stage, around(x[stage], 42, 2 * half, 40), *lines)
    return shapes + box("best", best, chart.best) + box("drop", drop, chart.drop)
