"""Ready-made nodes, each found by a short search."""

import math
from collections.abc import Callable, Iterator
from itertools import islice

from twostage.algorithm.lemmas import Sides
from twostage.algorithm.reductions import omega_lagrangian
from twostage.algorithm.transport import cheapest_supply, why_node_falls_short
from twostage.instance import Instance, Site
from twostage.node import Node, make_node
from twostage.solving import steps
from twostage.step import NodeTaken, T1Solved

from ..lemmas.common import Lacking, is_course, or_offer
from ..lemmas.search import TRIES, falls, openings
from .facts import itemised, omegas, reduced, t1_of

ROOT, SHORT, NO_PLAN, FEASIBLE = "The root", "Short of capacity", "No plan at all", "T₁ is feasible"
DEAR, LOOSE, LB1_WINS, LB2_WINS = "A dear plant", "A loose shortcut", "LB₁ wins", "LB₂ wins"
COURSE = {  # 1 is open, 0 closed and ? undecided
    SHORT: "?1??1??",
    NO_PLAN: "?1??00?",
    DEAR: "??1?1?1",
    LOOSE: "1???1?1",
    LB1_WINS: "1???1?1",
    LB2_WINS: "10?1?11",
}


def node_of(instance: Instance, states: str) -> Node:
    """The node in which each site is open (1), closed (0) or undecided (?)."""
    pairs = list(zip(instance.sites, states, strict=True))
    return make_node(instance, *([site for site, state in pairs if state == mark] for mark in "10"))


def tree_nodes(instance: Instance) -> dict[str, Node]:
    """By their names in a menu, the first two nodes of the solver's own tree that have an Ω."""

    def every() -> Iterator[tuple[str, Node]]:
        taken = None
        for step in steps(instance, node_limit=TRIES):
            if isinstance(step, T1Solved) and taken and step.flow and taken.undecided:
                yield f"Node {taken.number} of the tree", taken
            taken = step.node if isinstance(step, NodeTaken) else None

    return dict(islice(every(), 2))


def candidates(instance: Instance) -> Iterator[Node]:
    """Nodes that have an Ω: the tree's, then some with few sites open, then some with one undecided."""
    yield from tree_nodes(instance).values()
    few = [make_node(instance, a + b) for a, b in islice(openings(instance), TRIES // 2)]
    yield from (node for node in few if node.undecided)
    last = (
        make_node(instance, node.open, [other for other in node.undecided if other is not site])
        for node in few
        for site in node.undecided
    )
    yield from islice(last, TRIES // 2)


def gains(node: Node, plant: Site) -> list[tuple[Site, float]]:
    """Each warehouse that is not closed and that the plant makes cheaper, with Δ_ij, the largest first."""
    supply = t1_of(node).supply
    found = [(j, supply[j.index] - plant.lanes[j.index]) for j in node.not_closed[1]]
    return sorted(((j, gain) for j, gain in found if gain > 0), key=lambda item: -item[1])


def plant_interest(node: Node, plant: Site) -> tuple[bool, ...]:
    """How much a plant's knapsack shows: it has a finite value, runs out of demand, and has several steps."""
    found, demand = gains(node, plant), node.instance.total_demand
    if not found or found[0][1] == math.inf:
        return (False,) * 4
    room = sum(j.capacity for j, _ in found)
    return True, room > demand, len(found) > 1 and found[0][0].capacity < demand, found[0][1] > found[-1][1]


def quick_omega(node: Node, warehouse: Site) -> float:
    """The Lagrangian Ω."""
    instance = node.instance
    hat = cheapest_supply(instance, instance.plants)[warehouse.index]
    return omega_lagrangian(t1_of(node).least_duals()[1].tolist(), instance.demand.tolist(), warehouse, hat)


def warehouse_interest(node: Node, warehouse: Site) -> tuple[bool, ...]:
    """How much a warehouse's two Ω show: they differ, enough to change Reduction I, and both are above 0."""
    exact, quick = omegas(node)[warehouse], quick_omega(node, warehouse)
    return falls(Sides(quick, exact)), exact < warehouse.fixed_cost <= quick, exact > 0


def _most_telling(
    instance: Instance, kind: str, interest: Callable[[Node, Site], tuple[bool, ...]]
) -> Iterator[Node]:
    scored = [
        (interest(node, site), node)
        for node in candidates(instance)
        for site in node.undecided
        if site.kind == kind
    ]
    return (node for score, node in sorted(scored, key=lambda pair: pair[0], reverse=True) if score[0])


def _wins(instance: Instance, winner: str, loser: str) -> Iterator[Node]:
    def wins(node: Node) -> bool:
        better, worse = (itemised(node)[name].value for name in (winner, loser))
        return worse > -math.inf and falls(Sides(better, worse))

    yield from (node for node in candidates(instance) if wins(node) and wins(reduced(node)))
    yield from filter(wins, candidates(instance))  # or at least before Reduction I


def _short(instance: Instance) -> Iterator[Node]:
    sizes = sorted(instance.warehouses, key=lambda j: -j.capacity)
    nodes = (
        make_node(instance, sites)
        for sites in [*((instance.plants[0], j) for j in sizes), instance.plants[:1]]
    )
    return (node for node in nodes if not t1_of(node).feasible)


def _no_plan(instance: Instance) -> Iterator[Node]:
    sizes = sorted(instance.warehouses, key=lambda j: -j.capacity)
    nodes = (make_node(instance, instance.plants[:1], sizes[: n + 1]) for n in range(len(sizes)))
    return filter(why_node_falls_short, nodes)


READY: dict[str, tuple[Callable[[Instance], Iterator[Node]], str]] = {  # name: its search, and what it seeks
    ROOT: (lambda instance: iter([make_node(instance)]), "nothing is decided"),
    SHORT: (_short, "the open sites cannot meet demand"),
    NO_PLAN: (_no_plan, "no plan is left"),
    FEASIBLE: (candidates, "the open sites can meet demand while another is undecided"),
    DEAR: (
        lambda instance: _most_telling(instance, "plant", plant_interest),
        "an undecided plant undercuts the open ones",
    ),
    LOOSE: (
        lambda instance: _most_telling(instance, "warehouse", warehouse_interest),
        "a warehouse's Lagrangian Ω is above its exact one",
    ),
    LB1_WINS: (lambda instance: _wins(instance, "LB₁", "LB₂"), "LB₁ is above LB₂"),
    LB2_WINS: (lambda instance: _wins(instance, "LB₂", "LB₁"), "LB₂ is above LB₁"),
}


def ready(instance: Instance, name: str) -> Node:
    """The node of this name in `READY`."""
    if name in COURSE and is_course(instance):
        return node_of(instance, COURSE[name])
    search, sought = READY[name]
    if node := next(search(instance), None):
        return node
    raise Lacking(f"A search found no node of this instance in which {sought}.")


def node_for(instance: Instance) -> Node:
    """A node that has an Ω: the first in the solver's own tree, if there is one."""
    return or_offer(lambda each: ready(each, FEASIBLE), instance)
