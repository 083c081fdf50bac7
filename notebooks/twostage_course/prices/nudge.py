"""A price predicts what a small change does. Solving again checks the prediction."""

from collections.abc import Iterable
from math import isclose

from twostage.algorithm.transport import Transport, transport
from twostage.instance import Instance, Site
from twostage.text import number
from twostage.views.chart import Chart
from twostage.views.network import Network, clicked_site, state_of
from twostage.views.scene import Area, Scene, Text, dot
from twostage.views.widgets import Lab, View, menu, slider

from ..model.plans import Sites, by_kind, feasible, why_not

REACH = 6


def nudged(instance: Instance, sites: Sites, what: Site | int, change: int) -> Transport | None:
    """Solve with a warehouse's capacity, or by index a customer's demand, changed. Neither may go below 0.

    A closed warehouse starts from capacity 0.
    """
    capacity = [j.capacity * (j in sites) for j in instance.warehouses]
    demand = instance.demand.tolist()
    if isinstance(what, Site):
        capacity[what.index] += change
    else:
        demand[what] += change
    if min(capacity + demand) < 0:
        return None
    variant = instance.replace(capacity=capacity, demand=demand)
    return transport(variant, by_kind(instance, sites)[0], variant.warehouses)


class Nudge(Lab):
    """The least prices on the network, and the freight as one capacity or demand moves."""

    def __init__(self, instance: Instance, opened: Iterable[str]) -> None:
        self.instance, self.sites = instance, feasible(instance, opened)
        rents = transport(instance, *by_kind(instance, self.sites)).least_duals()[0]
        self.what = menu(
            "Nudge",
            [(f"{j}'s capacity", j) for j in instance.warehouses]
            + [(f"{name}'s demand", k) for k, name in enumerate(instance.customer_names)],
            value=max(instance.warehouses, key=lambda j: (j in self.sites, rents[j.index])),
        )
        self.change = slider("by", 1, -REACH, REACH, format="+d")
        super().__init__("Nudge and check", [self.what, self.change])

    def click(self, key: str) -> None:
        self.sites ^= {clicked_site(self.instance, key)}

    def view(self) -> View:
        instance, what, change = self.instance, self.what.value, self.change.value
        scene, network = (
            Scene(300, "Prices, and the freight against a nudge"),
            Network(instance, Area(0, 0, 490, 300)),
        )
        base = transport(instance, *by_kind(instance, self.sites))
        if not base.feasible:
            scene.add(*network.draw(state_of(self.sites), clickable=True))
            return View(scene, why_not(instance, self.sites) + " So there are no prices.")
        u, v = base.least_duals()
        solved = {step: nudged(instance, self.sites, what, step) for step in range(-REACH, REACH + 1)}
        values = {step: flow.value for step, flow in solved.items() if flow and flow.feasible}
        flow, site = solved[change], what if isinstance(what, Site) else None
        shown = flow if flow and flow.feasible else base
        notes: dict[Site | int, str] = {k: f"V = {number(price)}" for k, price in enumerate(v)}
        for j, load, room in zip(
            instance.warehouses, shown.outbound.sum(axis=1), shown.instance.capacity, strict=True
        ):
            used = f", {number(load)} of {number(room)}" if j in self.sites or load else ""
            notes[j] = f"U = {number(u[j.index])}{used}"
        scene.add(*network.draw(state_of(self.sites), shown, focus=site, notes=notes, clickable=True))
        name, price = ("rent U", u[site.index]) if site else ("price V", v[what])
        slope = -price if site else price
        self._draw_chart(scene, values, slope)
        caption = (
            f"{self.what.label} {_signed(change)}. The {name} = {number(price)} predicts freight "
            f"{number(base.value)} → {number(base.value + slope * change)}. "
        )
        if not flow:
            return View(scene, f"{self.what.label} cannot go below 0. Choose a smaller nudge.")
        if not flow.feasible:
            return View(scene, f"{caption}\n✕ But now there is no feasible flow: {flow.shortage()}.")
        caption += f"Solving again gives {number(flow.value)}.\n"
        if isclose(flow.value, base.value + slope * change):
            return View(scene, caption + "✓ The prediction is exactly right.")
        way = 1 if change > 0 else -1
        held = max(abs(t) for t in values if t * way >= 0 and isclose(values[t], base.value + slope * t))
        if held:
            return View(
                scene,
                f"{caption}✕ The prediction holds as far as {_signed(way * held)}. Then the routes change.",
            )
        return View(
            scene,
            f"{caption}✕ This is a corner: the slope differs on its two sides. "
            f"The least {name} is the slope for {'more capacity' if site else 'less demand'}.",
        )

    def _draw_chart(self, scene: Scene, values: dict[int, float], slope: float) -> None:
        predicted = [(step, values[0] + slope * step) for step in (min(values), max(values))]
        heights = [*values.values(), *(value for _, value in predicted)]
        span, label = (min(heights) - 2, max(heights) + 2), f"Change in {self.what.label}"
        chart = Chart(scene, Area(515, 0, 365, 300), (-REACH, REACH), span, label, "Freight")
        chart.line(values.items())
        chart.line(predicted, "orange", dashed=True)
        scene.add(*(dot(*chart.at(*point), 3.5, "blue") for point in values.items()))
        scene.add(
            Text(750, 11, "● solved again", 15, "blue", "end"),
            Text(866, 11, "- - predicted", 15, "orange", "end"),
        )
        if self.change.value in values:
            scene.add(dot(*chart.at(self.change.value, values[self.change.value]), 8, None, "ink"))


def _signed(change: int) -> str:
    return "+" * (change >= 0) + number(change)
