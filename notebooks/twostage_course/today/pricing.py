"""The Lagrangian bound, at prices set by hand."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from twostage.algorithm.transport import cheapest_supply
from twostage.checks import Array
from twostage.instance import Instance, Site
from twostage.methods.lagrangian_bound import Relaxation
from twostage.node import make_node
from twostage.solving import solve
from twostage.text import listing, number
from twostage.views.scene import Area, Box, Line, Scene, Text
from twostage.views.widgets import Lab, View, slider


class Offer(NamedTuple):
    """What one warehouse would do at some prices. `net` is its fixed cost less its profit."""

    warehouse: Site
    margins: Array
    amounts: Array
    net: float
    chosen: bool


class Market:
    """The relaxation at the node where the best plan's plants are open and the other plants are closed."""

    def __init__(self, instance: Instance) -> None:
        self.instance, best = instance, solve(instance)
        self.optimum, self.plants = best.cost, [instance.plants[i] for i in best.open_plants]
        self.node = make_node(instance, self.plants, [i for i in instance.plants if i not in self.plants])
        self.cost = np.array(cheapest_supply(instance, self.plants))[:, None] + instance.outbound_cost

    def at(self, prices: Sequence[float]) -> tuple[float, list[Offer]]:
        """The bound at these prices, and every warehouse's part in it."""
        multipliers, offers = np.array([prices], dtype=float), []
        relaxed = Relaxation(self.node).solve(multipliers)
        for j, site in enumerate(self.instance.warehouses):
            closed = [other for other in self.instance.sites if other not in (*self.plants, site)]
            alone = Relaxation(make_node(self.instance, [*self.plants, site], closed)).solve(multipliers)
            margins, net = multipliers[0] - self.cost[j], relaxed.net.item(0, j)
            offers.append(Offer(site, margins, alone.served[0], net, bool(relaxed.chosen[j])))
        return round(relaxed.value, 6), offers


class SetThePrices(Lab):
    """A slider for each customer's price, and every number that goes into the bound."""

    def __init__(self, instance: Instance) -> None:
        self.market, self.best = Market(instance), -np.inf
        self.prices = [slider(name, 9.0, 0.0, 15.0, 0.5, ".1f") for name in instance.customer_names]
        self.changed(None)
        super().__init__("Set the prices", self.prices[:2], self.prices[2:])

    def changed(self, control: object) -> None:
        self.best = max(self.best, self.market.at([price.value for price in self.prices])[0])

    def view(self) -> View:
        market, prices = self.market, [price.value for price in self.prices]
        instance, (bound, offers) = market.instance, market.at(prices)
        scene = Scene(366, "Each warehouse's knapsack, and the bound that they add up to")
        chosen = [offer for offer in offers if offer.chosen]
        delivered = sum((offer.amounts for offer in chosen), np.zeros(len(prices)))
        columns = [212 + 100 * k for k in range(len(prices))]
        scene.add(Text(362, 11, "Margin on a unit × units sold", 15, "muted"))
        scene.add(Text(6, 34, "Warehouse (room)", 16, "muted", "start"))
        for x, words in ((620, "Profit"), (686, "Fixed"), (750, "Net"), (832, "Chosen?")):
            scene.add(Text(x, 34, words, 16, "muted"))
        for row, (site, margins, amounts, net, is_chosen) in enumerate(offers):
            y, ink = 68 + 38 * row, "ink" if is_chosen else "muted"
            scene.add(Box(Area(0, y - 17, 880, 34), "panel" if is_chosen else None))
            scene.add(Text(6, y, f"{site} ({number(site.capacity)})", 17, ink, "start", is_chosen))
            for x, margin, amount in zip(columns, margins, amounts, strict=True):
                sale = f" × {number(amount)}" if amount else ""
                scene.add(Box(Area(x - 44, y - 14, 88, 28), "blue-soft" if amount and is_chosen else None))
                scene.add(
                    Text(x, y, number(margin) + sale, 17, ink if amount else "muted", bold=bool(amount))
                )
            for x, value in ((620, site.fixed_cost - net), (686, site.fixed_cost), (750, net)):
                scene.add(Text(x, y, number(value), 17, ink))
            why = "no" if not is_chosen else "✓ for room" if net > 0 else "✓ pays"
            scene.add(Text(832, y, why, 16, ink))
        scene.add(Line(((0, 204), (880, 204)), "faint"), Text(6, 222, "Gets, of its demand", anchor="start"))
        for x, name, got, wanted in zip(
            columns, instance.customer_names, delivered, instance.demand, strict=True
        ):
            words, colour = balance(wanted - got)
            scene.add(
                Text(x, 34, name, 17, bold=True), Text(x, 222, f"{number(got)} of {number(wanted)}", 17)
            )
            scene.add(Text(x, 244, words, 15, colour))
        terms = (
            (number(market.node.fixed_cost), "F, for the plants"),
            (number(instance.demand @ prices), "all demand at these prices"),
            (number(sum(offer.net for offer in chosen)), "net of the chosen warehouses"),
            (number(bound), "the lower bound"),
        )
        for place, ((term, meaning), sign) in enumerate(zip(terms, "++= ", strict=True)):
            x, last = 104 + 224 * place, sign == " "
            scene.add(
                Box(Area(x - 60, 280, 120, 44), "blue-soft" if last else "panel", "blue" if last else None)
            )
            scene.add(Text(x, 302, term, 24, bold=last), Text(x + 112, 302, sign, 24))
            scene.add(Text(x, 342, meaning, 15, "muted"))
        return View(
            scene,
            f"With the plants {listing(market.plants)}, these prices prove that no plan costs less than "
            f"{number(bound)}. Warehouses chosen: {listing(offer.warehouse for offer in chosen)}.\n"
            f"Your best bound so far is {number(self.best)}. The optimum is {number(market.optimum)}.",
        )


def balance(unmet: float) -> tuple[str, str]:
    """Words and a colour for a customer's demand less what it gets."""
    if abs(unmet) < 1e-9:
        return "just right", "green"
    return ("too little", "red") if unmet > 0 else ("too much", "purple")
