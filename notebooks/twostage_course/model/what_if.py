"""Sliders on the data, and a chart of where the best plan switches."""

from functools import lru_cache
from itertools import groupby, pairwise
from math import inf

from ipywidgets import Widget

from twostage.algorithm.transport import why_infeasible
from twostage.instance import Instance
from twostage.result import Result
from twostage.solving import solve
from twostage.text import listing, number
from twostage.views.chart import Chart
from twostage.views.network import Network, plan_state
from twostage.views.scene import Area, Box, Line, Scene, Text, clipped, dot
from twostage.views.walkthrough import SLIDERS
from twostage.views.widgets import Button, Lab, View, slider

STEP = 5
PERCENTS = range(50, 201, STEP)


@lru_cache(maxsize=512)
def best_plan(instance: Instance, *percents: int) -> Result:
    """The optimum with the data scaled, in the order of `SLIDERS`."""
    return solve(instance.scaled(**{name: each / 100 for name, each in zip(SLIDERS, percents, strict=True)}))


class WhatIf(Lab):
    """The best plan for the sliders' settings, and for every setting of the slider moved last."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.swept = instance, 0
        low, high = PERCENTS[0] / 100, PERCENTS[-1] / 100
        self.sliders = [slider(label, 1.0, low, high, STEP / 100, ".0%") for label in SLIDERS.values()]
        super().__init__("What if", self.sliders[:2], [*self.sliders[2:], Button("Reset", self.reset)])

    def reset(self) -> None:
        """Every slider back to 100%."""
        for each in self.sliders:
            each.value = 1.0

    def changed(self, control: Widget) -> None:
        self.swept = self.sliders.index(control)

    def view(self) -> View:
        now = [STEP * round(100 * each.value / STEP) for each in self.sliders]
        label, at = self.sliders[self.swept].description, now[self.swept]
        sweep = {
            percent: best_plan(self.instance, *now[: self.swept], percent, *now[self.swept + 1 :])
            for percent in PERCENTS
        }
        runs = [list(run) for _, run in groupby(sweep, lambda percent: _names(sweep[percent]))]
        plan, scene = (
            sweep[at],
            Scene(370, f"The best plan, and its cost and sites as {label.lower()} changes"),
        )
        network = Network(plan.instance, Area(0, 0, 420, 350))
        scene.add(*(network.draw(plan_state(plan), plan) if plan.cost < inf else network.draw()))
        _draw_sweep(scene, sweep, runs, at, label)
        if plan.cost == inf:
            why = why_infeasible(plan.instance, plan.instance.plants, plan.instance.warehouses)
            return View(scene, f"No plan exists, even with every site open: {why}.")
        run = next(run for run in runs if at in run)
        span = f"from {run[0]}% to {run[-1]}%" if len(run) > 1 else f"at {at}%, but not a step to either side"
        return View(
            scene,
            f"The best plan opens {_names(plan)}, and costs {number(plan.cost)}.\n"
            f"The solver chooses these sites with {label.lower()} {span}.",
        )


def _names(plan: Result) -> str:
    return listing(plan.open_sites, most=99)


def _draw_sweep(scene: Scene, sweep: dict[int, Result], runs: list[list[int]], at: int, label: str) -> None:
    """The least cost, and under it a bar for each site wherever that site is open."""
    costs = {percent: plan.cost for percent, plan in sweep.items() if plan.cost < inf}
    span = PERCENTS[0] - STEP / 2, PERCENTS[-1] + STEP / 2
    heights = 0.9 * min(costs.values(), default=0), 1.05 * max(costs.values(), default=1)
    chart = Chart(scene, Area(472, 0, 408, 220), span, heights, f"{label}, % of the example's", "Least cost")
    plot, sites = chart.plot, sweep[at].instance.sites
    pitch, bottom = 140 / len(sites), plot.y + plot.height

    def x(percent: float) -> float:
        return chart.at(percent, 0)[0]

    for row, site in enumerate(sites):
        y = 226 + row * pitch
        scene.add(Text(plot.x - 6, y + pitch / 2, clipped(site.name, 70, 14), 14, anchor="end"))
        scene.add(Box(Area(plot.x, y + 3, plot.width, pitch - 6), "panel", radius=0))
        for run in runs:
            if site.name in map(str, sweep[run[0]].open_sites):
                left, right = x(run[0] - STEP / 2), x(run[-1] + STEP / 2)
                scene.add(Box(Area(left, y + 3, right - left, pitch - 6), "blue", radius=0))
    marks = [(x((a[-1] + b[0]) / 2), "muted", 1, True) for a, b in pairwise(runs)]
    for place, colour, width, dashed in [*marks, (x(at), "orange", 3, False)]:
        for top, end in ((plot.y, bottom), (226, 366)):
            scene.add(Line(((place, top), (place, end)), colour, width, dashed))
    for run in runs:
        if run[0] not in costs:
            left, right = x(run[0] - STEP / 2), x(run[-1] + STEP / 2)
            scene.add(Box(Area(left, plot.y, right - left, plot.height), "red-soft", radius=0))
            scene.add(
                Text((left + right) / 2, plot.y + 70, "no plan" if right - left > 56 else "✕", 15, "red")
            )
    chart.line(costs.items())
    if at in costs:
        scene.add(dot(*chart.at(at, costs[at]), 6, "orange"))
