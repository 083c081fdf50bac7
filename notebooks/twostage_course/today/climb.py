"""The search for good prices, one update at a time."""

from collections.abc import Iterator
from itertools import accumulate, count, cycle, islice, takewhile

import numpy as np

from twostage.checks import Array
from twostage.instance import Instance
from twostage.methods.lagrangian import PricesUpdated
from twostage.methods.lagrangian_bound import Relaxation
from twostage.node import Node
from twostage.solving import steps
from twostage.text import number
from twostage.views.chart import Chart
from twostage.views.scene import Area, Scene, Text, dot, table
from twostage.views.widgets import Lab, View, menu, slider, stepper

from .pricing import Market, balance
from .root_bounds import lb1_at

PLAIN, SOLVER = "The plain rule", "The solver's, at the root"


def plain_rule(node: Node) -> Iterator[tuple[Array, float, Array]]:
    """Raise the price of a customer who gets too little, and cut that of one who gets too much."""
    relaxation, demand = Relaxation(node), node.instance.demand
    prices = np.full(len(demand), 5.0)
    for n in count():
        relaxed = relaxation.solve(np.array([prices]))  # every warehouse's knapsack
        unmet = demand - relaxed.served[0]
        yield prices, relaxed.value, unmet
        prices = prices + 6 / (n + 3) * unmet / demand  # the steps get shorter


class Climb(Lab):
    """The plain rule at the node of `SetThePrices`, or the solver's first round of updates at the root."""

    def __init__(self, instance: Instance) -> None:
        self.market = market = Market(instance)
        prices, values, unmet = zip(*islice(plain_rule(market.node), 31), strict=True)
        plain = zip(count(), prices, values, accumulate(values, max), unmet, strict=False)
        run = steps(instance, "lagrangian", multiplier_steps=True)
        at_root = takewhile(lambda step: step.node.undecided == instance.sites, run)
        self.tries = {
            PLAIN: [PricesUpdated(market.node, *each) for each in plain],
            SOLVER: [step for step in at_root if isinstance(step, PricesUpdated)],
        }
        self.rule, self.update = menu("Rule", list(self.tries)), slider("Price updates", 0, 0, 1)
        self.changed(self.rule)
        super().__init__("The prices settle", [self.rule, *stepper(self.update)])

    def changed(self, control: object) -> None:
        if control is not self.update:
            self.update.max = self.update.value = len(self.tries[self.rule.value]) - 1

    def view(self) -> View:
        scene, tries = Scene(384, "The bound and the prices, update by update"), self.tries[self.rule.value]
        self._draw_bound(scene, tries)
        self._draw_prices(scene, tries)
        now, instance = tries[self.update.value], self.market.instance
        gets = [
            f"{number(wanted - unmet)} of {number(wanted)}: {balance(unmet)[0]}"
            for wanted, unmet in zip(instance.demand, now.unmet, strict=True)
        ]
        rows = [["", *instance.customer_names], ["Price", *map(number, now.prices)], ["Gets", *gets]]
        return View(scene.add(*table(0, 302, rows, [80] + [800 / len(gets)] * len(gets))), str(now))

    def _draw_bound(self, scene: Scene, tries: list[PricesUpdated]) -> None:
        shown, span = tries[: self.update.value + 1], (0, len(tries) - 1)
        optimum, lb1 = self.market.optimum, lb1_at(tries[0].node)
        low = min(lb1, *(each.value for each in tries))
        heights = low - (optimum - low) / 7, optimum + (optimum - low) / 7
        label = "The bound: each try (dots) and the best so far (line)"
        chart = Chart(scene, Area(0, 0, 440, 296), span, heights, "Price updates", label)
        scene.add(*(dot(*chart.at(each.iteration, each.value), 3, "muted") for each in shown))
        chart.line((each.iteration, each.best_bound) for each in shown)
        scene.add(dot(*chart.at(shown[-1].iteration, shown[-1].value), 6, "blue", "paper"))
        for name, level, colour, shift in (("Optimum", optimum, "ink", -11), ("LB₁", lb1, "orange", 13)):
            chart.line([(at, level) for at in span], colour, 1.5, dashed=True)
            x, y = chart.at(span[1], level)
            scene.add(Text(x, y + shift, f"{name} = {number(level)}", 15, colour, "end", halo=True))

    def _draw_prices(self, scene: Scene, tries: list[PricesUpdated]) -> None:
        prices, now = np.array([each.prices for each in tries]), self.update.value
        span, heights = (0, len(tries) - 1), (prices.min() - 1, prices.max() + 0.5)
        chart = Chart(scene, Area(450, 0, 366, 296), span, heights, "Price updates", "Each customer's price")
        colours, above = cycle(("blue", "orange", "green", "purple")), -np.inf
        lines = zip(prices.T, self.market.instance.customer_names, colours, strict=False)
        for history, name, colour in sorted(lines, key=lambda line: -line[0][now]):
            chart.line(enumerate(history[: now + 1]), colour, 2.5)
            x, y = chart.at(now, history[now])
            above = max(y, above + 17) if above > 0 else min(y, 170)  # the names keep apart, above the axis
            scene.add(dot(x, y, 4, colour), Text(x + 9, above, name, 15, colour, "start", halo=True))
