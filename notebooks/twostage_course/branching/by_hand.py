"""The LP relaxation of (P), as a student works it out: charge by the unit, price the routes, and ship."""

import math
from typing import NamedTuple

from twostage.algorithm.transport import transport
from twostage.instance import Site
from twostage.methods.lp import LpBound
from twostage.node import Node
from twostage.text import listing, number


def sites_for_free(node: Node) -> float:
    """F, and the cheapest shipping if every undecided site could be used for nothing."""
    return node.fixed_cost + transport(node.instance, *node.not_closed).value


class Supply(NamedTuple):
    """The cheapest way to get a unit through a warehouse: the plant's charge, the freight, its own charge."""

    plant: Site
    terms: tuple[float, float, float]

    @property
    def cost(self) -> float:
        return sum(self.terms)

    def __str__(self) -> str:
        return f"{' + '.join(map(number, self.terms))} = {number(self.cost)}"


def charge(node: Node, site: Site) -> float:
    """What a site adds to each unit. A plant's capacity is M, the total demand."""
    if site in node.open:
        return 0.0
    return site.fixed_cost / site.capacity if site.capacity else math.inf


def supplies(node: Node) -> dict[Site, Supply]:
    """For each warehouse that can carry anything in this node."""
    found = {}
    plants, warehouses = (sorted(sites, key=lambda site: site.index) for sites in node.not_closed)
    for j in warehouses:
        ways = [Supply(i, (charge(node, i), i.lanes[j.index], charge(node, j))) for i in plants]
        if ways and (way := min(ways, key=lambda way: way.cost)).cost < math.inf:
            found[j] = way
    return found


def bill(node: Node, relaxed: LpBound) -> str:
    """The bound as a sum: F, and units times price on each route in use."""
    assert relaxed.flow
    routes = [
        f"{number(units)} × {number(supply.cost + j.lanes[k])}"
        for j, supply in supplies(node).items()
        for k, units in enumerate(relaxed.flow.outbound[j.index])
        if units
    ]
    return f"{number(node.fixed_cost)} + {' + '.join(routes)} = {number(relaxed.value)}"


def working(node: Node, relaxed: LpBound) -> str:
    """Every step to the bound, a line each."""
    assert relaxed.flow
    names, flows = node.instance.customer_names, relaxed.flow.outbound
    charges = [
        f"{site} {number(site.fixed_cost)}/{number(site.capacity)} = {number(charge(node, site))}"
        for site in node.undecided
        if site.capacity
    ]
    lines = [f"Charges a unit: {listing(charges, 99)}."]
    for j, supply in supplies(node).items():
        prices = [f"{names[k]} {number(supply.cost + c)}" for k, c in enumerate(j.lanes) if c < math.inf]
        sent = [f"{number(units)} to {names[k]}" for k, units in enumerate(flows[j.index]) if units]
        lines.append(
            f"Through {j}, from {supply.plant}: {supply}. Prices: {listing(prices, 99)}. "
            f"It ships {listing(sent, 99) if sent else 'nothing'}."
        )
    return "\n".join([*lines, f"With F = {number(node.fixed_cost)}, the bound is {bill(node, relaxed)}."])
