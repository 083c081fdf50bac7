"""The search for good prices, one update at a time."""

from itertools import accumulate, count, cycle, islice, takewhile
from typing import Any

import numpy as np

from twostage.instance import Instance
from twostage.methods.lagrangian import PricesUpdated
from twostage.solving import steps
from twostage.step import Branched, Dropped
from twostage.text import number
from twostage.views.chart import Chart
from twostage.views.scene import Area, Scene, Text, clipped, dot, table
from twostage.views.widgets import View, menu, slider, stepper

from ..following import Follower, refill, retune
from .market import LARGEST, TRIES, Market, lb1_at, plain_rule
from .pricing import balance

PLAIN, SOLVER = "The plain rule", "The solver's, at the root"
NAME_PITCH = 17


class Climb(Follower):
    """The plain rule at the node of `SetThePrices`, or the solver's first updates at the root."""

    largest = LARGEST

    def __init__(self, instance: Instance) -> None:
        self.rule, self.update = menu("Rule", [PLAIN]), slider("Price updates", 0, 0, 1)
        super().__init__("The prices settle", instance, [self.rule, *stepper(self.update)])

    def fit(self) -> None:
        self.market = market = Market(self.instance)
        prices, values, unmet = zip(*islice(plain_rule(market.node), TRIES), strict=True)
        plain = zip(count(), prices, values, accumulate(values, max), unmet, strict=False)
        self.tries = {PLAIN: [PricesUpdated(market.node, *each) for each in plain]}
        run = steps(self.instance, "lagrangian", multiplier_steps=True)
        at_root = takewhile(lambda step: not isinstance(step, Branched | Dropped), run)
        if updates := [step for step in at_root if isinstance(step, PricesUpdated)]:
            self.tries[SOLVER] = [step for step in updates if step.node == updates[0].node]
        refill(self.rule, [(name, name) for name in self.tries])
        self.changed(self.rule)

    def changed(self, control: Any) -> None:
        if control is self.rule and self.rule.value:
            retune(self.update, 0, 0, len(self.tries[self.rule.value]) - 1)

    def draw(self) -> View:
        scene, tries = Scene(406, "The bound and the prices, update by update"), self.tries[self.rule.value]
        self._draw_bound(scene, tries)
        self._draw_prices(scene, tries)
        now, instance = tries[self.update.value], self.instance
        gets = [number(wanted - unmet, 1) for wanted, unmet in zip(instance.demand, now.unmet, strict=True)]
        rows = [
            ["", *instance.customer_names],
            ["Price", *map(number, now.prices)],
            [
                "Gets",
                *(f"{got} of {number(wanted, 1)}" for got, wanted in zip(gets, instance.demand, strict=True)),
            ],
            ["That is", *(balance(unmet)[0] for unmet in now.unmet)],
        ]
        return View(scene.add(*table(0, 300, rows, [70] + [810 / len(gets)] * len(gets))), str(now))

    def _draw_bound(self, scene: Scene, tries: list[PricesUpdated]) -> None:
        shown, span = tries[: self.update.value + 1], (0, max(len(tries) - 1, 3))
        optimum, lb1 = self.market.optimum, lb1_at(tries[0].node)
        low = min(lb1, *(each.value for each in tries))
        margin = max((optimum - low) / 6, optimum / 100)
        label = "The bound: each try (dots) and the best so far (line)"
        chart = Chart(
            scene, Area(0, 0, 440, 296), span, (low - margin, optimum + margin), "Price updates", label
        )
        scene.add(*(dot(*chart.at(each.iteration, each.value), 3, "muted") for each in shown))
        chart.line((each.iteration, each.best_bound) for each in shown)
        scene.add(dot(*chart.at(shown[-1].iteration, shown[-1].value), 6, "blue", "paper"))
        for name, level, colour, shift in (("Optimum", optimum, "ink", -11), ("LB₁", lb1, "orange", 13)):
            chart.line([(at, level) for at in span], colour, 1.5, dashed=True)
            x, y = chart.at(span[1], level)
            scene.add(Text(x, y + shift, f"{name} = {number(level)}", 15, colour, "end", halo=True))

    def _draw_prices(self, scene: Scene, tries: list[PricesUpdated]) -> None:
        prices, now = np.array([each.prices for each in tries]), self.update.value
        span, margin = (0, max(len(tries) - 1, 3)), max(np.ptp(prices), prices.max() / 10) / 8
        heights = prices.min() - margin, prices.max() + margin
        chart = Chart(scene, Area(450, 0, 350, 296), span, heights, "Price updates", "Each customer's price")
        colours, above = cycle(("blue", "orange", "green", "purple")), chart.plot.y - 8
        lines = sorted(
            zip(prices.T, self.instance.customer_names, colours, strict=False), key=lambda x: -x[0][now]
        )
        for place, (history, name, colour) in enumerate(lines):
            chart.line(enumerate(history[: now + 1]), colour, 2.5)
            x, y = chart.at(now, history[now])
            lowest = chart.plot.y + chart.plot.height - NAME_PITCH * (len(lines) - place - 0.4)
            above = min(max(y, above + NAME_PITCH), lowest)  # the names keep apart, and above the axis
            scene.add(
                dot(x, y, 4, colour),
                Text(x + 9, above, clipped(name, 84, 15), 15, colour, "start", halo=True),
            )
