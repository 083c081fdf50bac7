"""The dual by hand: set the rents U, and get a lower bound on the freight."""

from collections.abc import Iterable
from math import isclose

import numpy as np
from ipywidgets import Widget

from twostage.algorithm.transport import transport
from twostage.checks import Array
from twostage.instance import Instance
from twostage.text import listing, number
from twostage.views.chart import Chart
from twostage.views.scene import Area, Box, Line, Scene, Text, around, dot
from twostage.views.widgets import Lab, View, slider

from ..model.plans import by_kind, feasible


def dual_value(cost: Array, capacity: Array, demand: Array, rent: Array) -> float:
    """Σ D_k V_k − Σ W_j U_j (§3.1), with each V_k as high as V_k − U_j ≤ C_jk allows."""
    price = (cost + rent[:, None]).min(axis=0)
    return float(demand @ price - capacity @ rent)


class Rents(Lab):
    """A slider for each open warehouse's Uⱼ. Each customer takes its cheapest offer."""

    def __init__(self, instance: Instance, opened: Iterable[str], highest: int = 5) -> None:
        plants, self.warehouses = by_kind(instance, feasible(instance, opened))
        self.instance, self.flow = instance, transport(instance, plants, self.warehouses)
        self.cost = np.array([np.add(j.lanes, self.flow.supply[j.index]) for j in self.warehouses])
        self.capacity = np.array([j.capacity for j in self.warehouses])
        self.sliders = [slider(f"Rent U at {j}", 0, 0, highest) for j in self.warehouses]
        self.least = self.flow.least_duals()[0][[j.index for j in self.warehouses]]
        self.swept = int(self.least.argmax())
        super().__init__("Set the rents", self.sliders)

    def changed(self, control: Widget) -> None:
        self.swept = self.sliders.index(control)

    def bound(self, rent: Array) -> float:
        """The dual's value at these rents."""
        return dual_value(self.cost, self.capacity, self.instance.demand, rent)

    def view(self) -> View:
        rent, demand = np.array([each.value for each in self.sliders], float), self.instance.demand
        scene, offers = (
            Scene(250, "Each customer's offers, and the bound against one rent"),
            self.cost + rent[:, None],
        )
        self._draw_offers(scene, offers)
        self._draw_chart(scene, rent)
        bound, freight = self.bound(rent), self.flow.value
        caption = (
            f"Customers pay Σ Dₖ Vₖ = {number(demand @ offers.min(axis=0))}. "
            f"Take off the rent on all the room, "
            f"Σ Wⱼ Uⱼ = {number(self.capacity @ rent)}, and the bound is {number(bound)}.\n"
        )
        if isclose(bound, freight):
            least = (
                "and they are the least that do"
                if np.allclose(rent, self.least)
                else "but lower rents do too"
            )
            return View(scene, f"{caption}✓ That is the least freight. These rents prove it, {least}.")
        caption += f"That is {number(freight - bound)} short of the least freight, {number(freight)}."
        cheapest = offers == offers.min(axis=0)
        certain, possible = (cheapest & (cheapest.sum(axis=0) == 1)) @ demand, cheapest @ demand
        crowded = [j for j, load in zip(self.warehouses, certain, strict=True) if load > j.capacity]
        idle = [
            j for j, load, u in zip(self.warehouses, possible, rent, strict=True) if u and load < j.capacity
        ]
        if idle:
            caption += f" Room stands empty at {listing(idle)}: lower the rent there."
        elif crowded:
            caption += f" Too many want {listing(crowded)}: raise the rent there."
        return View(scene, caption)

    def _draw_offers(self, scene: Scene, offers: Array) -> None:
        names, price = self.instance.customer_names, offers.min(axis=0)
        rows = [
            ("Cⱼₖ + Uⱼ", [*names, "Room"]),
            *(
                (j.name, [*map(number, row), number(j.capacity)])
                for j, row in zip(self.warehouses, offers, strict=True)
            ),
            ("Price Vₖ", [*map(number, price)]),
            ("Demand Dₖ", [*map(number, self.instance.demand)]),
        ]
        width, pitch = 370 / (len(names) + 1), min(44, 240 / len(rows))
        for row, (name, cells) in enumerate(rows):
            y, prices = (row + 0.5) * pitch + 8, row == len(offers) + 1
            scene.add(Text(4, y, name, 16, "ink" if row else "muted", "start", bold=prices))
            if row == 1 or prices:
                scene.add(Line(((0, y - pitch / 2), (470, y - pitch / 2)), "faint"))
            for k, cell in enumerate(cells):
                x = 100 + (k + 0.5) * width
                if 0 < row <= len(offers) and k < len(names) and offers[row - 1, k] == price[k]:
                    scene.add(Box(around(x, y, 50, pitch - 12), "blue-soft", "blue", 2))
                scene.add(Text(x, y, cell, 18 if row else 15, "ink" if row else "muted", bold=prices))

    def _draw_chart(self, scene: Scene, rent: Array) -> None:
        swept, freight = np.arange(len(rent)) == self.swept, self.flow.value
        highest = self.sliders[self.swept].max
        curve = [(u, self.bound(np.where(swept, u, rent))) for u in range(highest + 1)]
        low = min(min(value for _, value in curve), freight - 1)
        heights = low, freight + 0.2 * (freight - low)
        label = self.sliders[self.swept].description
        chart = Chart(scene, Area(500, 0, 380, 250), (0, highest), heights, label, "The bound")
        chart.line([(0, freight), (highest, freight)], "green", 2, dashed=True)
        chart.line(curve)
        x, y = chart.at(highest, freight)
        scene.add(Text(x, y - 12, f"least freight {number(freight)}", 15, "green", "end"))
        scene.add(dot(*chart.at(rent[self.swept], self.bound(rent)), 7, "orange"))
