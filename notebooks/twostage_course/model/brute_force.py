"""Trying every choice of sites, and why that cannot last."""

from collections.abc import Callable
from math import inf, isclose, log10

from twostage.instance import Instance, Site
from twostage.methods.enumeration import subsets
from twostage.text import count, listing, number
from twostage.views.chart import Chart
from twostage.views.scene import Area, Box, Hotspot, Line, Scene, Text, around, dot, text_width
from twostage.views.widgets import Lab, View, menu, slider

from .grid import within
from .plans import Drawn, every_cost

UNITS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400, "year": 365.25 * 86_400}
LEFT, ACROSS, MOST_ROWS = 190, 688, 8  # of the table
Group = tuple[Site, ...]


def every_plan(instance: Instance) -> Drawn:
    """A table of all costs: a row for each set of plants and a column for each set of warehouses."""
    return Drawn("The cost of every choice of sites", _table, instance)


def _table(instance: Instance) -> View:
    costs = every_cost(instance)
    possible = [cost for cost in costs.values() if cost < inf]
    best = min(possible)
    decimals = 0 if best >= 1000 or all(isclose(cost, round(cost)) for cost in possible) else 1
    widest = max(text_width(number(cost, decimals), 14) for cost in possible)

    def cost(plants: Group, warehouses: Group) -> float:
        return costs[frozenset(plants + warehouses)]

    rows, columns = list(subsets(instance.plants)), list(subsets(instance.warehouses))
    rows = _cheapest(rows, MOST_ROWS, lambda a: min(cost(a, b) for b in columns))
    columns = _cheapest(columns, int(ACROSS / max(widest + 10, 40)), lambda b: min(cost(a, b) for a in rows))
    top, width = 20 * len(instance.warehouses) + 6, ACROSS / len(columns)
    scene = Scene(top + 28 * len(rows), "The cost of every choice of sites")
    for j in instance.warehouses:
        y, ticked = 11 + 20 * j.index, [n for n, b in enumerate(columns) if j in b]
        scene.add(within(Text(LEFT - 8, y, j.name, 15, "blue", "end"), LEFT - 10))
        scene.add(*(Text(LEFT + (n + 0.5) * width, y, "✓", 15, "blue") for n in ticked))
    for row, a in enumerate(rows):
        y, share = top + 28 * row + 14, (LEFT - 10) / (len(a) or 1)
        names = ", ".join(map(str, a)) or "no plant"
        if text_width(names, 12) > LEFT - 10:
            names = ", ".join(within(Text(0, 0, i.name), share - 8).text for i in a)
        scene.add(within(Text(LEFT - 8, y, names, 15, anchor="end"), LEFT - 10))
        for column, b in enumerate(columns):
            x, value = LEFT + (column + 0.5) * width, cost(a, b)
            cell, won = around(x, y, width - 2, 26), isclose(value, best)
            words, ink, fill = (number(value, decimals), "ink", "blue-soft")
            if value == inf:
                words, ink, fill = "–", "muted", "panel"
            scene.add(
                Box(cell, "green-soft", "green", 3) if won else Box(cell, fill),
                within(Text(x, y, words, 16, ink, bold=won), width - 5),
                Hotspot(cell, f"Open: {listing(a + b, 13)}"),
            )
    caption = (
        f"{count(len(instance.sites), 'site')} give {len(costs):,} choices. Only {len(possible):,} can meet "
        f"demand, and the cheapest, ringed, costs {number(best)}.\n"
        "A row says which plants are open. The ticks above a column say which warehouses are."
    )
    if len(rows) * len(columns) < len(costs):
        caption += (
            f" There is room here for {len(rows) * len(columns)} choices, in the cheapest rows and columns."
        )
    return View(scene, caption)


def _cheapest(groups: list[Group], most: int, cost: Callable[[Group], float]) -> list[Group]:
    kept = sorted(groups, key=cost)[:most]
    return [group for group in groups if group in kept]


def duration(seconds: float) -> str:
    """A time, in the largest unit that it fills twice, so that 72 minutes are not called an hour."""
    if seconds < 1:
        return "under a second"
    unit = [unit for unit, size in UNITS.items() if seconds >= 2 * size or size == 1][-1]
    return count(round(seconds / UNITS[unit]), unit)


class Doubling(Lab):
    """How long trying every choice takes."""

    def __init__(self) -> None:
        self.sites = slider("Sites", 40, 7, 60)
        speeds = [("a thousand", 10**3), ("a million", 10**6), ("a billion", 10**9)]
        self.speed = menu("Choices tried each second", speeds, value=10**6)
        super().__init__("Every site doubles the work", [self.sites, self.speed])

    def view(self) -> View:
        sites, speed, scene = self.sites.value, self.speed.value, Scene(260, "Choices against sites")
        chart = Chart(
            scene, Area(0, 0, 880, 260), (0, 60), (0, 19), "Candidate sites", "Choices, as a power of ten"
        )
        levels = {"a second": 1, "an hour": UNITS["hour"], "a year": UNITS["year"]}
        for name, seconds in levels.items():
            start, end = (chart.at(x, log10(seconds * speed)) for x in (0, 60))
            scene.add(Line((start, end), "muted", 1, dashed=True))
            scene.add(Text(start[0] + 6, start[1] - 10, f"{name} of work", 15, "muted", "start"))
        chart.line((n, n * log10(2)) for n in (0, 60))
        scene.add(dot(*chart.at(sites, sites * log10(2)), 7, "orange"))
        return View(
            scene,
            f"{sites} sites give {2**sites:,} choices.\n"
            f"At {self.speed.label} a second, trying them all takes {duration(2**sites / speed)}.",
        )
