"""A picture as plain data: what goes where. The origin is the top left, and a unit is about a pixel."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from .lettering import clipped as clipped
from .lettering import fitted as fitted
from .lettering import text_width as text_width

if TYPE_CHECKING:
    from ..instance import Instance

WIDTH = 880  # what a notebook cell has on a 1280 × 720 screen

COLOURS = {  # name: (light theme, dark theme). The hues stay apart under the common colour blindnesses.
    "paper": ("#ffffff", "#111111"),
    "panel": ("#f2f4f7", "#22262c"),
    "faint": ("#c9ced6", "#4a515b"),
    "muted": ("#59616d", "#a9b1bc"),
    "ink": ("#16191d", "#f2f4f7"),
    "blue": ("#0b62a8", "#6cb8f2"),
    "blue-soft": ("#d9ebfa", "#14344f"),
    "orange": ("#9c5700", "#f5b544"),
    "orange-soft": ("#ffe8b8", "#4d3809"),
    "green": ("#00704f", "#4fd1a5"),
    "green-soft": ("#d3f2e6", "#0f3d2e"),
    "red": ("#b3330f", "#ff9470"),
    "red-soft": ("#fde0d6", "#4d2114"),
    "purple": ("#8a3f85", "#e3a3dc"),
    "purple-soft": ("#f4e0f2", "#422540"),
}

Point = tuple[float, float]
Lane = tuple[int, int, int]  # the stage (0 inbound, 1 outbound, 2 direct), and the indices of its two ends


class Area(NamedTuple):
    """A rectangle to draw in."""

    x: float
    y: float
    width: float
    height: float


class Line(NamedTuple):
    """A line through points. With a `fill` it is a polygon."""

    points: tuple[Point, ...]
    colour: str | None = "ink"
    width: float = 1.5
    dashed: bool = False
    fill: str | None = None


class Box(NamedTuple):
    """A rectangle with rounded corners. Round enough, it is a circle."""

    area: Area
    fill: str | None = None
    colour: str | None = None
    width: float = 1.5
    dashed: bool = False
    radius: float = 4


class Text(NamedTuple):
    """One line of plain text, centred on `y`. `anchor` is "start", "middle" or "end"."""

    x: float
    y: float
    text: str
    size: float = 16
    colour: str = "ink"
    anchor: str = "middle"
    bold: bool = False
    halo: bool = False  # a rim of the paper's colour, for text that lies over lines


class Hotspot(NamedTuple):
    """An invisible area with a tooltip. With a `key` it is a button, for the mouse and the keyboard."""

    area: Area
    label: str
    key: str | None = None


class Costs(NamedTuple):
    """Paints nothing. It says that a network is in the scene, whose unit costs should go with it."""

    instance: Instance
    used: tuple[Lane, ...] = ()


Shape = Line | Box | Text | Hotspot | Costs


class Scene:
    """Shapes in painting order. `description` is what a screen reader says."""

    def __init__(self, height: float, description: str = "", width: float = WIDTH) -> None:
        self.width, self.height, self.description = width, height, description
        self.shapes: list[Shape] = []

    def add(self, *shapes: Shape) -> Scene:
        """Paint these on top."""
        self.shapes += shapes
        return self


def around(x: float, y: float, width: float, height: float) -> Area:
    """The area centred on a point."""
    return Area(x - width / 2, y - height / 2, width, height)


def overlap(a: Area, b: Area) -> bool:
    """Whether two areas share any part."""
    return a.x < b.x + b.width and b.x < a.x + a.width and a.y < b.y + b.height and b.y < a.y + a.height


def dot(x: float, y: float, radius: float, fill: str | None, colour: str | None = None) -> Box:
    """A circle."""
    return Box(around(x, y, 2 * radius, 2 * radius), fill, colour, radius=radius)


def arrow(*points: Point, colour: str = "ink", width: float = 1.5, dashed: bool = False) -> list[Shape]:
    """A line with a head at its last point."""
    before, tip = complex(*points[-2]), complex(*points[-1])
    back = (before - tip) / (abs(before - tip) or 1) * (5 + 1.5 * width)
    neck, left, right = ((z.real, z.imag) for z in (tip + back * side for side in (1, 1 + 0.5j, 1 - 0.5j)))
    return [
        Line((*points[:-1], neck), colour, width, dashed),
        Line((points[-1], left, right), None, fill=colour),
    ]


def moved(shapes: Iterable[Shape], x: float, y: float, scale: float = 1) -> list[Shape]:
    """The shapes scaled about the origin and then shifted."""

    def move(shape: Shape) -> Shape:
        if isinstance(shape, Costs):
            return shape
        if isinstance(shape, Line):
            return shape._replace(points=tuple((x + a * scale, y + b * scale) for a, b in shape.points))
        if isinstance(shape, Text):
            return shape._replace(x=x + shape.x * scale, y=y + shape.y * scale, size=shape.size * scale)
        left, top, width, height = (value * scale for value in shape.area)
        return shape._replace(area=Area(x + left, y + top, width, height))

    return [move(shape) for shape in shapes]


def paragraph(
    x: float, y: float, text: str, width: float, size: float = 16, colour: str = "ink"
) -> list[Text]:
    """Left-aligned text, wrapped. `y` is the middle of its first line."""
    lines: list[str] = []
    for given in text.split("\n"):
        lines.append("")
        for word in given.split():
            if lines[-1] and text_width(f"{lines[-1]} {word}", size) > width:
                lines.append("")
            lines[-1] = f"{lines[-1]} {word}".strip()
    return [Text(x, y + row * size * 1.35, line, size, colour, "start") for row, line in enumerate(lines)]


def table(
    x: float,
    y: float,
    rows: Sequence[Sequence[str]],
    widths: Sequence[float],
    *,
    size: float = 16,
    shade: dict[int, str] | None = None,
) -> list[Shape]:
    """A table with its top left at (x, y). Row 0 is the header; `shade` gives rows a fill by index."""
    pitch, total = size * 1.6, sum(widths)
    shapes: list[Shape] = [
        Box(Area(x, y + row * pitch, total, pitch), fill) for row, fill in (shade or {}).items()
    ]
    shapes.append(Line(((x, y + pitch), (x + total, y + pitch)), "faint"))
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            at, anchor = (x + sum(widths[: column + 1]) - 6, "end") if column else (x + 6, "start")
            text = clipped(cell, widths[column] - 6, size)
            shapes.append(Text(at, y + (row + 0.5) * pitch, text, size, "ink" if row else "muted", anchor))
    return shapes
