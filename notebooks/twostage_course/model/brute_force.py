"""Trying every choice of sites, and why that cannot last."""

from math import inf, log10

from twostage.instance import Instance
from twostage.methods.enumeration import subsets
from twostage.text import count, listing, number
from twostage.views.chart import Chart
from twostage.views.scene import Area, Box, Hotspot, Line, Scene, Text, around, dot
from twostage.views.widgets import Lab, Picture, View, menu, slider

from .plans import plan_for

UNITS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400, "year": 365.25 * 86_400}


def every_plan(instance: Instance) -> Picture:
    """A table of all costs: a row for each set of plants and a column for each set of warehouses."""
    rows, columns = list(subsets(instance.plants)), list(subsets(instance.warehouses))
    costs = {(a, b): plan_for(instance, frozenset(a + b)).cost for a in rows for b in columns}
    best, left, top = min(costs.values()), 190, 20 * len(instance.warehouses) + 6
    width, scene = 688 / len(columns), Scene(top + 28 * len(rows), "The cost of every choice of sites")
    for warehouse in instance.warehouses:
        y = 11 + 20 * warehouse.index
        scene.add(Text(left - 8, y, warehouse.name, 15, "blue", "end"))
        scene.add(
            *(
                Text(left + (n + 0.5) * width, y, "✓", 15, "blue")
                for n, b in enumerate(columns)
                if warehouse in b
            )
        )
    for row, a in enumerate(rows):
        y = top + 28 * row + 14
        scene.add(Text(left - 8, y, ", ".join(map(str, a)) or "no plant", 15, anchor="end"))
        for column, b in enumerate(columns):
            x, cost = left + (column + 0.5) * width, costs[a, b]
            cell, won = around(x, y, width - 2, 26), cost == best < inf
            scene.add(
                Box(cell, "green-soft", "green", 3)
                if won
                else Box(cell, "panel" if cost == inf else "blue-soft"),
                Text(x, y, number(cost, 0), 16, bold=won) if cost < inf else Text(x, y, "–", 16, "muted"),
                Hotspot(cell, f"Open: {listing(a + b)}"),
            )
    return Picture(
        scene,
        f"{count(len(instance.sites), 'site')} give {len(costs)} choices. "
        f"Only {sum(cost < inf for cost in costs.values())} can meet demand, and the cheapest, ringed, costs "
        f"{number(best)}.\nA row says which plants are open. The ticks above a column say which warehouses "
        f"are.",
    )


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
