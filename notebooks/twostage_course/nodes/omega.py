"""Ω of a plant and of a warehouse, as knapsacks that fill."""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any, NamedTuple

from twostage.algorithm.reductions import fill
from twostage.algorithm.transport import cheapest_supply
from twostage.instance import Instance, Site
from twostage.node import Node
from twostage.text import listing, number
from twostage.views.chart import Chart
from twostage.views.scene import Area, Scene, Text, table
from twostage.views.widgets import menu

from ..lemmas.common import amount_slider, list_sites, set_amount
from ..lemmas.proofs import price_curve
from .facts import omegas, t1_of
from .lab import NodeLab, Part, draw_advice, draw_network
from .ready import DEAR, LOOSE, gains, plant_interest, quick_omega, warehouse_interest

CHART, ROW = 244, 24  # the heights of the chart, and of each row of the table under it


class Item(NamedTuple):
    """Up to `size` units that cost `now` each, and could cost `then`."""

    name: str
    now: float
    then: float
    size: float

    @property
    def gain(self) -> float:
        """What each unit would save. Nothing goes down a missing lane."""
        return self.now - self.then if self.then < inf else -inf


def knapsack(scene: Scene, items: list[Item], room: float, labels: tuple[str, str, str]) -> Chart:
    """The items side by side, best first, and shaded as far as the room goes. Below them, their sums."""
    items = sorted(items, key=lambda item: -item.gain)
    top, units = max(items[0].gain, 0) or 1, sum(item.size for item in items if item.gain > 0)
    chart = Chart(scene, Area(440, 0, 440, CHART), (0, max(units, room)), (0, top * 1.25), *labels[:2])
    rows, left, labelled = [["", labels[2], "Units", "Saves"]], 0.0, -inf
    for place, item in enumerate(items, 1):
        name, now, then, size = item
        gain, taken = item.gain, 0.0
        if gain > 0:
            taken = min(size, max(room - left, 0))
            for width, colour, shade in ((taken, None, "blue-soft"), (size, "blue", None)):
                box = [(left, 0), (left, gain), (left + width, gain), (left + width, 0)]
                chart.line(box, colour, 2, fill=shade)
            x, y = chart.at(left + size / 2, gain)
            if x > labelled + 14:
                scene.add(Text(labelled := x, y - 11, str(place), 15, "blue", bold=True))
            left += size
        sums = f"{number(now)} − {number(then)} = {number(gain)}" if then < inf else "no lane"
        rows.append(
            [f"{place}. {name}", sums, f"{number(taken)} of {number(size)}", number(max(gain, 0) * taken)]
        )
    chart.line([(room, 0), (room, 2 * top)], "orange", 2.5, dashed=True)
    scene.add(*table(436, CHART + 2, rows, [108, 160, 110, 66], size=ROW / 1.6))
    return chart


def _choose(chooser: Any, node: Node, sites: Sequence[Site], interest: Callable[[Node, Site], Any]) -> None:
    """Move the menu on to the most telling undecided site."""
    undecided = [site for site in sites if site in node.undecided] * t1_of(node).feasible
    list_sites(chooser, sites, max(undecided, key=lambda site: interest(node, site), default=None))


def _decided(scene: Scene, node: Node, site: Site) -> str:
    draw_advice(scene, node, f"Choose another {site.kind}, or click this one until it is undecided.")
    return f"{site} is {node.state(site)} in this node. Only an undecided {site.kind} has an Ω."


class PlantKnapsack(Part):
    """A plant's Ω: total demand poured into the warehouses that it makes cheapest."""

    def __init__(self) -> None:
        self.plant, self.units = self.controls = menu("Plant", []), amount_slider("Units poured")

    def height(self, instance: Instance) -> float:
        return CHART + 4 + ROW * (len(instance.warehouses) + 1)

    def fit(self, node: Node, name: str, new: bool) -> None:
        if new:
            _choose(self.plant, node, node.instance.plants, plant_interest)
        set_amount(self.units, node.instance.total_demand, node.instance.total_demand)

    def draw(self, scene: Scene, node: Node) -> str:
        plant, units, t1 = node.instance.plants[self.plant.value], self.units.value, t1_of(node)
        if plant not in node.undecided:
            return _decided(scene, node, plant)
        if reached := [j for j, gain in gains(node, plant) if gain == inf and j.capacity]:
            draw_advice(
                scene, node, "Close each warehouse that no open plant reaches, and the cap is finite."
            )
            return f"{plant} reaches {listing(reached)}, and no open plant does. So Δ = ∞ there, and Ω = ∞."
        draw_network(scene, node, t1, plant)
        usable = [j for j in node.not_closed[1] if j.capacity]
        items = [Item(j.name, t1.supply[j.index], plant.lanes[j.index], j.capacity) for j in usable]
        knapsack(scene, items, units, ("Units, warehouse by warehouse", "Saving per unit", "sⱼ − new cost"))
        poured = fill([(item.gain, item.size) for item in items], units)
        today = t1.value - t1_of(node.decide(plant, True)).value
        return (
            f"With {number(units)} of {number(self.units.max)} units poured, the shaded area is "
            f"{number(poured)}. All the demand gives Ω = {number(omegas(node)[plant])}, "
            f"against {plant}'s fixed cost of {number(plant.fixed_cost)}. "
            f"Opening it now, and nothing else, would really save {number(today)}."
        )


class WarehouseKnapsack(Part):
    """A warehouse's exact Ω under the knapsack of the Lagrangian one."""

    def __init__(self) -> None:
        self.warehouse = menu("Warehouse", [])
        self.controls = [self.warehouse]

    def height(self, instance: Instance) -> float:
        return CHART + 4 + ROW * (len(instance.demand) + 1)

    def fit(self, node: Node, name: str, new: bool) -> None:
        if new:
            _choose(self.warehouse, node, node.instance.warehouses, warehouse_interest)

    def draw(self, scene: Scene, node: Node) -> str:
        instance, t1 = node.instance, t1_of(node)
        j = instance.warehouses[self.warehouse.value]
        if j not in node.undecided:
            return _decided(scene, node, j)
        draw_network(scene, node, t1, j)
        hat, prices = cheapest_supply(instance, instance.plants)[j.index], t1.least_duals()[1].tolist()
        costs = [hat + lane for lane in j.lanes]
        items = list(map(Item, instance.customer_names, prices, costs, instance.demand.tolist()))
        labels = "Units, customer by customer", "Saving per unit. Thick line: exact", "Vₖ − new cost"
        knapsack(scene, items, j.capacity, labels).line(price_curve(t1, j, hat), "purple", 4)
        exact, quick = omegas(node)[j], quick_omega(node, j)
        enough = ("Neither", "Only the Lagrangian Ω", "Each")[
            (exact >= j.fixed_cost) + (quick >= j.fixed_cost)
        ]
        return (
            f"With the hat, {j} is supplied at {number(hat)}. Exact Ω = {number(t1.value)} − "
            f"{number(t1.value - exact)} = {number(exact)}, the area under the thick line. "
            f"Lagrangian Ω = {number(quick)}, the shaded area. "
            f"{enough} reaches its fixed cost of {number(j.fixed_cost)}."
        )


class PlantOmega(NodeLab):
    """A plant's Ω as a continuous knapsack."""

    def __init__(self, instance: Instance) -> None:
        super().__init__("A plant's Ω", instance, {"Plant": PlantKnapsack()}, DEAR)


class WarehouseOmega(NodeLab):
    """A warehouse's Ω, exact and Lagrangian."""

    def __init__(self, instance: Instance) -> None:
        title = "A warehouse's Ω, exact and Lagrangian"
        super().__init__(title, instance, {"Warehouse": WarehouseKnapsack()}, LOOSE)
