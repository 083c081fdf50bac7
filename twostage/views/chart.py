"""Axes on a scene, for charts that must follow a slider and the theme."""

from collections.abc import Iterable
from itertools import pairwise

from matplotlib.ticker import MaxNLocator

from ..text import number
from .scene import Area, Line, Point, Scene, Text, text_width


class Chart:
    """Draws axes, with their labels, inside `area`. `at` turns data into a point of the scene."""

    def __init__(
        self,
        scene: Scene,
        area: Area,
        x: tuple[float, float],
        y: tuple[float, float],
        x_label: str,
        y_label: str,
    ) -> None:
        self.scene = scene
        self._x, self._y = ((low, high if high > low else low + 1) for low, high in (x, y))
        ticks = _ticks(*self._y, area.height / 60)
        for about in range(max(2, round(area.width / 90)), 0, -1):  # fewer ticks, until their labels fit
            across = _ticks(*self._x, about)
            widest = _widest(across)
            left, spare = max(_widest(ticks) + 10, widest / 2), max(16, widest / 2)
            self.plot = plot = Area(area.x + left, area.y + 30, area.width - left - spare, area.height - 74)
            if all(self.at(b, 0)[0] - self.at(a, 0)[0] >= widest + 6 for a, b in pairwise(across)):
                break
        else:
            across = across[::2]
        right, bottom = plot.x + plot.width, plot.y + plot.height
        for tick in ticks:
            level = self.at(0, tick)[1]
            scene.add(Line(((plot.x, level), (right, level)), "panel"))
            scene.add(Text(plot.x - 6, level, number(tick), 14, "muted", "end"))
        for tick in across:
            place = self.at(tick, 0)[0]
            scene.add(Line(((place, bottom), (place, bottom + 4)), "muted", 1))
            scene.add(Text(place, bottom + 14, number(tick), 14, "muted"))
        scene.add(
            Line(((plot.x, plot.y), (plot.x, bottom), (right, bottom)), "muted", 1),
            Text(area.x, area.y + 11, y_label, 15, anchor="start"),
            Text(plot.x + plot.width / 2, bottom + 34, x_label, 15),
        )

    def at(self, x: float, y: float) -> Point:
        """Where this data point lies. One outside the axes is held at their edge."""
        across, up = (
            min(max((v - low) / (high - low), 0), 1) for v, (low, high) in ((x, self._x), (y, self._y))
        )
        return self.plot.x + across * self.plot.width, self.plot.y + (1 - up) * self.plot.height

    def line(
        self,
        data: Iterable[Point],
        colour: str | None = "blue",
        width: float = 3,
        dashed: bool = False,
        fill: str | None = None,
    ) -> None:
        """Draw a line through data points, or with `fill` a polygon."""
        if points := tuple(self.at(x, y) for x, y in data):
            self.scene.add(Line(points, colour, width, dashed, fill))


def _widest(ticks: list[float]) -> float:
    return max((text_width(number(tick), 14) for tick in ticks), default=0)


def _ticks(low: float, high: float, about: float) -> list[float]:
    locator = MaxNLocator(max(2, round(about)), steps=[1, 2, 5, 10], integer=high - low >= 3)
    slack = (high - low) * 1e-9
    return [float(tick) for tick in locator.tick_values(low, high) if low - slack <= tick <= high + slack]
