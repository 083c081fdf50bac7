"""Two small pictures that go with the tree: the bounds closing in, and the flow chart."""

import math

from ..step import Bound, Branched, Dropped, NodeTaken, OmegaTest, OpenTest, Step, T1Solved
from ..text import number
from .scene import Area, Box, Line, Shape, Text, around, arrow

CHART_HEIGHT = 104
STAGES = {  # in the order of the flow chart
    "take": ("Take a", "waiting node"),
    "t1": ("Solve T₁,", "UB₁"),
    "omega": ("Ω and", "Reduction I"),
    "bounds": ("LB₂, LB₁,", "UB₂"),
    "open": ("Reduction II", ""),
    "branch": ("Branch:", "two new nodes"),
}


def gap_bar(area: Area, lower: float, best: float, span: tuple[float, float]) -> list[Shape]:
    """The range that still holds the optimum, on a track from the first lower bound to the first Z̄."""
    left, right, y = area.x + 8, area.x + area.width - 8, area.y + 34

    def place(value: float) -> float:
        low, high = span
        share = (value - low) / (high - low) if low < high < math.inf else float(value >= high)
        return round(left + (right - left) * min(max(share, 0), 1))

    start, end = place(lower), place(best)
    decimals = 2 if best < 1e5 else 0
    gap = (
        ""
        if best == math.inf
        else "no gap"
        if lower >= best
        else f"gap {number(100 * (1 - lower / best), 1)}%"
    )
    return [
        Box(Area(left, y - 5, right - left, 10), "panel", "faint", 1),
        Box(Area(start, y - 5, end - start, 10), "orange", radius=0),
        Line(((start, y - 5), (start - 7, y - 11), (start - 7, y + 11), (start, y + 5)), None, fill="blue"),
        Line(((end, y - 5), (end + 7, y - 11), (end + 7, y + 11), (end, y + 5)), None, fill="green"),
        Text(area.x, y - 22, f"Lower bound {number(lower, decimals)}", 16, "blue", "start", bold=True),
        Text(area.x + area.width, y - 22, f"Best Z̄ {number(best, decimals)}", 16, "green", "end", bold=True),
        Text(area.x + area.width / 2, y + 18, gap, 14, "muted"),
    ]


def stage_of(step: Step, before: str) -> str:
    """The flow chart's box for a step. One with no box of its own, such as a new best plan, stays put."""
    if isinstance(step, Bound):
        return "t1" if step.name == "UB₁" else "bounds"
    kinds = NodeTaken, T1Solved, OmegaTest, OpenTest, Branched, Dropped
    return dict(zip(kinds, ("take", "t1", "omega", "open", "branch", "drop"), strict=True)).get(
        type(step), before
    )


def flow_chart(width: float, lit: str = "") -> list[Shape]:
    """Our reconstruction of the paper's flow chart (§4.2), with one box lit."""
    pitch, half = width / len(STAGES), 58
    x = {stage: (place + 0.5) * pitch for place, stage in enumerate(STAGES)}
    drop, again = (x["t1"] + x["omega"]) / 2, (x["t1"] + x["open"]) / 2

    def box(stage: str, area: Area) -> Box:
        return Box(area, "orange-soft", "orange", 3.5) if stage == lit else Box(area, "panel", "faint")

    shapes = [
        *arrow((x["open"], 24), (x["open"], 9), (x["t1"], 9), (x["t1"], 24), colour="muted"),
        Box(around(again, 9, 184, 16), "paper"),
        Text(again, 9, "it opened a site: start again", 14, "muted"),
        *arrow((x["bounds"], 64), (x["bounds"], 83), (drop + 140, 83), colour="muted"),
        *arrow((drop - 140, 83), (x["take"], 83), (x["take"], 64), colour="muted"),
        *arrow(
            (x["branch"], 64), (x["branch"], 101), (x["take"] - 24, 101), (x["take"] - 24, 64), colour="muted"
        ),
        box("drop", around(drop, 83, 280, 24)),
        Text(drop, 83, "Drop: infeasible, solved or bound ≥ Z̄", 15, bold=lit == "drop"),
    ]
    for stage, lines in STAGES.items():
        shapes.append(box(stage, around(x[stage], 44, 2 * half, 40)))
        rows = (35, 53) if lines[1] else (44,)
        shapes += [
            Text(x[stage], y, line, 15, bold=stage == lit) for y, line in zip(rows, lines, strict=False)
        ]
        if stage != "branch":
            shapes += arrow((x[stage] + half, 44), (x[stage] + pitch - half, 44), colour="muted")
    return shapes
