"""Each constraint of (P) on the picture, and what goes wrong without it."""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

import numpy as np
from ipywidgets import Widget

from twostage.algorithm.transport import transport
from twostage.checks import Array
from twostage.instance import Instance
from twostage.text import listing, number
from twostage.views.network import Network, state_of
from twostage.views.scene import Area, Box, Hotspot, Line, Scene, Text, paragraph
from twostage.views.widgets import Lab, View, menu, switch

from .plans import by_kind, feasible

LINES = (  # by column of the network: the paper's number, its meaning, and its two sides
    ("(2)", "Only an open plant ships", "ships", "≤", "M Yᵢ"),
    ("(3)", "A warehouse has limited room", "handles", "≤", "Wⱼ Zⱼ"),
    ("(4)", "Every customer gets its demand", "receives", "=", "Dₖ"),
)


class Row(NamedTuple):
    """One place's constraint: its flows, its right-hand side, and that side written out."""

    name: str
    flows: Array
    limit: float
    written: str


class Constraints(Lab):
    """One family of constraints at a time, with the numbers of the plan that opens these sites."""

    def __init__(self, instance: Instance, opened: Iterable[str]) -> None:
        self.instance, self.sites, self.place = instance, feasible(instance, opened), 0
        self.line = menu("Constraint", [(f"{line[0]} {line[1]}", n) for n, line in enumerate(LINES)], value=1)
        self.dropped = switch("Leave it out", False)
        super().__init__("The constraints", [self.line, self.dropped])

    def changed(self, control: Widget) -> None:
        if control is self.line:
            self.place = 0

    def click(self, key: str) -> None:
        self.line.value, self.place = map(int, key.split())

    def flows(self, without: int | None = None) -> tuple[Array, Array, float]:
        """The cheapest inbound and outbound flows, and their cost, with one family left out."""
        instance, (plants, warehouses) = self.instance, by_kind(self.instance, self.sites)
        if without == 0:
            plants = list(instance.plants)
        elif without == 1:
            instance = instance.replace(capacity=[inf] * len(instance.warehouses))
            warehouses = list(instance.warehouses)
        elif without == 2:
            instance = instance.scaled(demand=0)
        flow = transport(instance, plants, warehouses)
        return flow.inbound, flow.outbound, flow.value

    def rows(self, inbound: Array, outbound: Array) -> list[Row]:
        """The chosen family, place by place. Total demand serves as M."""
        instance = self.instance
        if self.line.value == 2:
            customers = zip(instance.customer_names, outbound.T, instance.demand, strict=True)
            return [Row(name, flows, demand, number(demand)) for name, flows, demand in customers]
        sites, amounts = (instance.warehouses, outbound) if self.line.value else (instance.plants, inbound)
        return [
            Row(site.name, flows, site.capacity * on, f"{number(site.capacity)} × {on:d}")
            for site, flows, on in zip(sites, amounts, (site in self.sites for site in sites), strict=True)
        ]

    def view(self) -> View:
        column, network = self.line.value, Network(self.instance, Area(0, 0, 530, 290))
        label, meaning, verb, sign, right = LINES[column]
        inbound, outbound, freight = self.flows(column if self.dropped.value else None)
        rows, scene = self.rows(inbound, outbound), Scene(290, f"Constraint {label} on the network")
        row, stage = rows[self.place], min(column, 1)
        for other in row.flows.nonzero()[0]:
            ends = (other, self.place) if column == 2 else (self.place, other)
            scene.add(Line(network.ends(stage, *ends), "orange-soft", 16))
        x, y, width, height = network.boxes[column][self.place]
        scene.add(
            *network.flows(inbound, outbound),
            Box(
                Area(x - 4, y - 4, width + 8, height + 8), None, "orange", 3, radius=26 if column == 2 else 7
            ),
            *network.sites(state_of(self.sites)),
            *network.customers(),
            Text(565, 14, f"{label} {meaning}", 15, anchor="start", bold=True),
        )
        names = self.instance.plant_names, self.instance.warehouse_names, self.instance.customer_names
        for n, boxes in enumerate(network.boxes):
            for index, box in enumerate(boxes):
                scene.add(Hotspot(box, f"The constraint of {names[n][index]}", f"{n} {index}"))
        broken = [
            each.name
            for each in rows
            if not np.isclose(each.flows.sum(), each.limit) and (sign == "=" or each.flows.sum() > each.limit)
        ]
        lines = [("", verb, sign, right, "")] + [
            (name, number(flows.sum()), sign, written, "✕" if name in broken else "✓")
            for name, flows, _, written in rows
        ]
        scene.add(Box(Area(560, 68 + 32 * self.place, 318, 32), "orange-soft"))
        for n, cells in enumerate(lines):
            colour = "muted" if not n else "red" if cells[-1] == "✕" else "ink"
            for cell, at, anchor in zip(
                cells, (568, 725, 748, 770, 860), ["start", "end", "middle", "start", "middle"], strict=True
            ):
                scene.add(Text(at, 52 + 32 * n, cell, 17, colour, anchor))
        fixed = sum(site.fixed_cost for site in self.sites)
        bill = f"(1) Cost: {number(freight)} freight + {number(fixed)} fixed = {number(freight + fixed)}"
        scene.add(*paragraph(565, 266, bill, 315, 16))
        parts = [number(amount) for amount in row.flows if amount]
        total = " + ".join(parts) + " = " if len(parts) > 1 else ""
        caption = f"{row.name} {verb} {total}{number(row.flows.sum())}, and {label} asks for "
        caption += f"{'exactly' if sign == '=' else 'at most'} {right} = {row.written}.\n"
        if not self.dropped.value:
            return View(scene, caption + "Click any place to see its own constraint.")
        if not broken:
            return View(scene, caption + f"With these sites the cheapest flow obeys {label} anyway.")
        cheat = f"Without {label} freight falls from {number(self.flows()[2])} to {number(freight)}"
        return View(scene, f"{caption}{cheat}, by cheating at {listing(broken)}.")
