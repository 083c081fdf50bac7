"""A student's Ω for a plant, against §3.2 and against the usual ways of misreading it."""

from collections.abc import Callable, Sequence

from twostage.algorithm.reductions import fill, omega_plant
from twostage.algorithm.transport import cheapest_supply, covers_demand
from twostage.instance import Site
from twostage.node import Node
from twostage.text import listing, number

from .calling import Fault, Part, decided
from .cases import differ, small_nodes

Items = list[tuple[float, float]]


def check_omega(function: Callable[[Node, Site], float], seed: int = 0) -> str:
    """It must equal the paper's, for each undecided plant of each node whose T₁ is feasible."""
    omega = Part("Ω", function)
    cases = [
        (node, plant)
        for node in small_nodes(seed)
        if covers_demand(node.instance, node.open_plants, node.open_warehouses)
        for plant in node.undecided_plants
    ]
    values = [omega.number(node, plant, node=node) for node, plant in cases]
    for (node, plant), value in zip(cases, values, strict=True):
        if differ(value, right := _omega(node, plant)):
            gains = zip(node.not_closed[1], _items(node, plant), strict=True)
            savings = listing(f"{number(max(gain, 0))} at {j}" for j, (gain, _) in gains)
            tables = [_mistakes(*case) for case in cases]
            known = (s for s in tables[0] if not any(map(differ, values, (table[s] for table in tables))))
            raise Fault(
                f"With {decided(node)}, your Ω for plant {plant} is {number(value)}, but it should be "
                f"{number(right)}. There Δ is {savings}, and total demand is "
                f"{number(node.instance.total_demand)}. {next(known, '')}".strip(),
                node,
            )
    return f"Your Ω equals the paper's in all {len(cases):,} cases tried."


def _omega(node: Node, plant: Site) -> float:
    return omega_plant(node, plant, cheapest_supply(node.instance, node.open_plants))


def _items(
    node: Node, plant: Site, warehouses: Sequence[Site] | None = None, plants: Sequence[Site] | None = None
) -> Items:
    """s_j − c¹_ij and W_j, for each warehouse."""
    supply = cheapest_supply(node.instance, plants or node.open_plants)
    chosen = warehouses or node.not_closed[1]
    return [(supply[j.index] - plant.lanes[j.index], j.capacity) for j in chosen]


def _mistakes(node: Node, plant: Site) -> dict[str, float]:
    """What each misreading would give."""
    instance, items, demand = node.instance, _items(node, plant), node.instance.total_demand
    gains = [item for item in items if item[0] > 0]
    best_first, deltas = sorted(gains, reverse=True), [(max(gain, 0), size) for gain, size in items]

    def in_turn(items: Items, whole: bool = False) -> float:
        total, room = 0.0, demand
        for gain, size in items:
            taken = size * (size <= room) if whole else min(size, room)
            total, room = total + gain * taken, room - taken
        return total

    return {
        "You count each warehouse's whole capacity, but no more than total demand is ever shipped.": sum(
            gain * size for gain, size in gains
        ),
        "You take a warehouse whole or not at all, but part of one can be filled.": in_turn(best_first, True),
        "Take each warehouse's units off the demand that is left.": sum(
            gain * min(size, demand) for gain, size in gains
        ),
        "Δ is never negative: a warehouse can keep its old supplier.": in_turn(sorted(items, reverse=True)),
        "Fill the warehouse of largest Δ first.": in_turn(deltas),
        "Sort the warehouses, and fill the one of largest Δ first.": in_turn(gains),
        "You start with the smallest Δ. Start with the largest.": in_turn(sorted(deltas)),
        "You leave out the undecided warehouses, which may yet open.": fill(
            _items(node, plant, node.open_warehouses), demand
        ),
        "You count closed warehouses, through which nothing can pass.": fill(
            _items(node, plant, instance.warehouses), demand
        ),
        "Take s_j over the open plants only.": fill(_items(node, plant, plants=instance.plants), demand),
        "Ω is the saving before the fixed cost is paid.": _omega(node, plant) - plant.fixed_cost,
    }
