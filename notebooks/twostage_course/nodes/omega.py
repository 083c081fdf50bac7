"""Ω of a plant and of a warehouse, as knapsacks that fill."""

from typing import NamedTuple

from twostage.algorithm.reductions import fill, omega_lagrangian, omega_plant, omega_warehouse
from twostage.algorithm.transport import Transport, cheapest_supply, transport
from twostage.instance import Instance
from twostage.text import number
from twostage.views.chart import Chart
from twostage.views.scene import Area, Scene, Text, table
from twostage.views.widgets import menu, slider

from ..lemmas.proofs import price_curve, staircase
from .compose import NodeLab


class Item(NamedTuple):
    """Up to `size` units that cost `now` each, and could cost `then`."""

    name: str
    now: float
    then: float
    size: float


def knapsack(scene: Scene, items: list[Item], room: float, labels: tuple[str, str, str]) -> Chart:
    """The items side by side, best first, and shaded as far as the room goes. Below them, their sums."""
    items = sorted(items, key=lambda item: item.then - item.now)
    top, units = items[0].now - items[0].then, sum(item.size for item in items if item.now > item.then)
    chart = Chart(scene, Area(450, 0, 430, 244), (0, max(units, room)), (0, max(top, 1) * 1.25), *labels[:2])
    rows, left = [["", labels[2], "Units", "Saves"]], 0.0
    for place, (name, now, then, size) in enumerate(items, 1):
        gain = now - then
        taken = min(size, max(room - left, 0)) if gain > 0 else 0
        if gain > 0:
            for width, colour, shade in ((taken, None, "blue-soft"), (size, "blue", None)):
                chart.line(
                    [(left, 0), (left, gain), (left + width, gain), (left + width, 0)], colour, 2, fill=shade
                )
            x, y = chart.at(left + size / 2, gain)
            scene.add(Text(x, y - 11, str(place), 15, "blue", bold=True))
            left += size
        sums = f"{number(now)} − {number(then)} = {number(gain)}", f"{number(taken)} of {number(size)}"
        rows.append([f"{place}. {name}", *sums, number(gain * taken)])
    chart.line([(room, 0), (room, 2 * max(top, 1))], "orange", 2.5, dashed=True)
    scene.add(*table(450, 246, rows, [120, 140, 100, 70], size=15))
    return chart


class PlantOmega(NodeLab):
    """A plant's Ω: total demand poured into the warehouses that it makes cheapest."""

    def __init__(self, instance: Instance) -> None:
        self.plant = menu("Plant", [(plant.name, plant) for plant in instance.plants])
        self.units = slider("Units poured", int(instance.total_demand), 0, int(instance.total_demand))
        super().__init__("A plant's Ω", instance, "A dear plant", self.plant, self.units)

    def draw(self, scene: Scene, t1: Transport) -> str:
        node, plant, units = self.node, self.plant.value, self.units.value
        if plant not in node.undecided:
            self.nothing(scene)
            return f"{plant} is {node.state(plant)} in this node. Only an undecided plant has an Ω."
        self.network(scene, t1, focus=plant)
        usable = node.open_warehouses + node.undecided_warehouses
        items = [Item(j.name, t1.supply[j.index], plant.lanes[j.index], j.capacity) for j in usable]
        knapsack(scene, items, units, ("Units, warehouse by warehouse", "Saving per unit", "sⱼ − new cost"))
        poured = fill([(item.now - item.then, item.size) for item in items], units)
        today = t1.value - transport(self.instance, (*node.open_plants, plant), node.open_warehouses).value
        return (
            f"With {units} of {self.units.max} units poured, the shaded area is {number(poured)}. "
            "All the demand gives "
            f"Ω = {number(omega_plant(node, plant, t1.supply))}, "
            f"against {plant}'s fixed cost of {number(plant.fixed_cost)}. "
            f"Opening it now, and nothing else, would really save {number(today)}."
        )


class WarehouseOmega(NodeLab):
    """A warehouse's exact Ω under the knapsack of the Lagrangian one."""

    def __init__(self, instance: Instance) -> None:
        self.warehouse = menu(
            "Warehouse", [(j.name, j) for j in instance.warehouses], value=instance.site("Daegu")
        )
        super().__init__("A warehouse's Ω, exact and Lagrangian", instance, "LB₁ wins", self.warehouse)

    def draw(self, scene: Scene, t1: Transport) -> str:
        instance, j = self.instance, self.warehouse.value
        if j not in self.node.undecided:
            self.nothing(scene)
            return f"{j} is {self.node.state(j)} in this node. Only an undecided warehouse has an Ω."
        self.network(scene, t1, focus=j)
        hat, prices = cheapest_supply(instance, instance.plants)[j.index], t1.least_duals()[1].tolist()
        demand = instance.demand.tolist()
        items = list(map(Item, instance.customer_names, prices, [hat + lane for lane in j.lanes], demand))
        labels = "Units, customer by customer", "Saving per unit. Thick line: exact", "Vₖ − new cost"
        knapsack(scene, items, j.capacity, labels).line(staircase(price_curve(t1, j, hat)), "purple", 4)
        exact, quick = omega_warehouse(t1, j, hat), omega_lagrangian(prices, demand, j, hat)
        enough = ("Neither", "Only the Lagrangian Ω", "Each")[
            (exact >= j.fixed_cost) + (quick >= j.fixed_cost)
        ]
        return (
            f"With the hat, {j} is supplied at {number(hat)}. "
            f"Exact Ω = {number(t1.value)} − {number(t1.value - exact)} "
            f"= {number(exact)}, the area under the thick line. Lagrangian Ω = {number(quick)}, "
            "the shaded area. "
            f"{enough} reaches its fixed cost of {number(j.fixed_cost)}."
        )
