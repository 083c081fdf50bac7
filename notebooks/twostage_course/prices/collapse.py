"""Three layers become one table, T(A, B)."""

from collections.abc import Iterable
from math import inf

from twostage.algorithm.transport import Transport, transport
from twostage.instance import Instance, Site
from twostage.text import number
from twostage.views.network import Network, clicked_site, state_of
from twostage.views.scene import Area, Box, Line, Scene, Shape, Text, around
from twostage.views.widgets import Lab, View, slider, stepper

from ..model.plans import by_kind, feasible, why_not

TOP, PITCH = 222, 25  # of the table
HEADINGS = ("Outbound cost c²", "Outbound cost c²", "Cⱼₖ = sⱼ + c²", "Flow × Cⱼₖ")


class Collapse(Lab):
    """The network above its table of costs, in four stages. Sites can be clicked."""

    def __init__(self, instance: Instance, opened: Iterable[str]) -> None:
        self.instance, self.sites = instance, feasible(instance, opened)
        self.stage = slider("Stage", 2, 1, 4)
        super().__init__("Three layers become one table", stepper(self.stage))

    def click(self, key: str) -> None:
        self.sites ^= {clicked_site(self.instance, key)}

    def view(self) -> View:
        flow = transport(self.instance, *by_kind(self.instance, self.sites))
        scene, network = Scene(385, "The network and its costs"), Network(self.instance, Area(0, 0, 880, 212))
        supplied: dict[Site | int, str] = {
            j: f"s = {number(flow.supply[j.index])}" for j in self.instance.warehouses if j in self.sites
        }
        scene.add(
            *self._lanes(network, flow),
            *network.sites(state_of(self.sites), None, supplied if self.stage.value > 1 else None, True),
            *network.customers(),
            *self._table(flow),
        )
        return View(scene, self._caption(flow))

    def _lanes(self, network: Network, flow: Transport) -> list[Shape]:
        stage, (plants, warehouses) = self.stage.value, by_kind(self.instance, self.sites)
        if stage == 4 and flow.feasible:
            return network.flows(0 * flow.inbound, flow.outbound)
        shapes: list[Shape] = []
        for j in warehouses:
            for i in plants if stage < 3 else ():
                kept = stage == 2 and i.lanes[j.index] == flow.supply[j.index]
                look = ("orange", 4.0, False) if kept else ("muted", 1.5, stage == 2)
                if i.lanes[j.index] < inf:
                    shapes.append(Line(network.ends(0, i.index, j.index), *look))
            colour = "blue" if stage > 2 else "muted"
            shapes += [
                Line(network.ends(1, j.index, k), colour) for k, cost in enumerate(j.lanes) if cost < inf
            ]
        return shapes

    def _table(self, flow: Transport) -> list[Shape]:
        instance, stage, shipped = self.instance, self.stage.value, flow.outbound
        plants, _, customers = instance.shape
        width = 780 / (plants + customers + 2)
        x = [100 + (column + 0.5) * width for column in range(plants + customers + 2)]
        names = [*instance.plant_names, "sⱼ", *instance.customer_names, "Room Wⱼ"]
        shapes: list[Shape] = [
            Text((x[0] + x[plants - 1]) / 2, TOP + 4, "Inbound cost c¹", 15, bold=True),
            Text((x[plants + 1] + x[-2]) / 2, TOP + 4, HEADINGS[stage - 1], 15, bold=True),
            *(Text(at, TOP + PITCH, name, 15, "muted") for at, name in zip(x, names, strict=True)),
            Line(((0, TOP + 1.5 * PITCH), (880, TOP + 1.5 * PITCH)), "faint"),
        ]
        for j in instance.warehouses:
            y, s = TOP + (j.index + 2) * PITCH + 1, flow.supply[j.index]
            shapes.append(Text(6, y, j.name, 16, "ink" if j in self.sites else "muted", "start"))
            if j not in self.sites:
                shapes.append(Text(x[-1], y, "closed", 16, "muted"))
                continue
            cells: list[tuple[str, str | None]] = []
            for i in instance.plants:
                cheapest = stage == 2 and i in self.sites and i.lanes[j.index] == s
                text = number(i.lanes[j.index]) if i in self.sites else "closed"
                cells.append((text, "orange-soft" if cheapest else None))
            cells.append((number(s), "orange-soft") if stage > 1 else ("", None))
            for cost, amount in zip(j.lanes, shipped[j.index], strict=True):
                text = number(cost + s) if stage == 4 else number(cost)
                if stage == 3:
                    text = f"{number(s)} + {text} = {number(cost + s)}"
                used = stage == 4 and flow.feasible and amount
                cells.append((f"{number(amount)} × {text}", "blue-soft") if used else (text, None))
            for at, (text, fill) in zip(x, [*cells, (number(j.capacity), None)], strict=True):
                shapes.append(Box(around(at, y, width - 8, PITCH - 2), fill))
                colour = "muted" if text == "closed" else "ink"
                shapes.append(Text(at, y, text, 14.5 if "=" in text else 16, colour, bold=bool(fill)))
        y = TOP + (len(instance.warehouses) + 2) * PITCH + 1
        shapes.append(Text(6, y, "Demand Dₖ", 15, "muted", "start"))
        return shapes + [
            Text(x[plants + 1 + k], y, number(d), 16, "muted") for k, d in enumerate(instance.demand)
        ]

    def _caption(self, flow: Transport) -> str:
        if not flow.feasible:
            return why_not(self.instance, self.sites)
        plants, warehouses = by_kind(self.instance, self.sites)
        customers, fixed = len(self.instance.demand), sum(site.fixed_cost for site in self.sites)
        j = warehouses[0]
        offers, s = ", ".join(number(i.lanes[j.index]) for i in plants), flow.supply[j.index]
        routes = len(warehouses) * customers
        return (
            f"Three layers. Through the open sites there are {len(plants)} × {len(warehouses)} × "
            f"{customers} = "
            f"{len(plants) * routes} routes, each with its own flow to choose.",
            f"A plant never runs out, so each warehouse buys only from its cheapest open plant.\n"
            f"For {j}, s = min({offers}) = {number(s)}.",
            f"Add sⱼ to every lane out of warehouse j, and the plants drop out. {j} to "
            f"{self.instance.customer_names[0]} costs {number(s)} + {number(j.lanes[0])} = "
            f"{number(s + j.lanes[0])}.\n"
            f"Two layers and {routes} routes are left: a transportation problem.",
            f"The cheapest flows are shaded. They add up to V(A, B) = {number(flow.value)}.\n"
            f"With fixed costs of {number(fixed)}, the plan costs {number(flow.value + fixed)}.",
        )[self.stage.value - 1]
