"""Lesson 5's exercises."""

import math
from itertools import combinations

from twostage.algorithm.bounds import most_shipped
from twostage.checks import require
from twostage.instance import Instance, Site
from twostage.node import Node
from twostage.text import listing
from twostage.text import number as n

from ..exercise import Exercise, Posed, Question
from ..lemmas.common import LARGEST, Lacking
from .facts import itemised, omegas, t1_of
from .ready import SHORT, candidates, gains, plant_interest, ready


def exercise(number: int, instance: Instance) -> Exercise:
    """Exercise 5.1 to 5.6."""
    poses = _knapsack, _share, _second_bound, _threshold, _missing, _together
    require(number in range(1, len(poses) + 1), "number", number, f"1 to {len(poses)}")
    return Posed(f"5.{number}", poses[number - 1], instance, LARGEST)


def _setting(node: Node) -> str:
    closed = f" Closed: {listing(node.closed)}." * bool(node.closed)
    return f"Take this node. Open: {listing(node.open)}.{closed} The rest are undecided."


def _dear_plant(instance: Instance) -> tuple[Node, Site, list[tuple[Site, float]]]:
    found = list(candidates(instance))
    pairs = [(node, plant) for node in reversed(found) for plant in node.undecided_plants]  # not the lesson's
    best = max(pairs, key=lambda pair: plant_interest(*pair), default=None)
    if not best or not plant_interest(*best)[0]:
        raise Lacking("A search found no node here in which an undecided plant undercuts the open ones.")
    return *best, gains(*best)


def _hopeful(instance: Instance) -> tuple[Node, dict[Site, float]]:
    """A node in which two sites have a net saving, or failing that one, with every Ω finite."""
    found, every = [], list(candidates(instance))
    for node in every[1:] + every[:1]:  # the lesson has worked the first
        omega = omegas(node)
        if math.inf not in omega.values() and (
            hopes := sum(omega[s] > s.fixed_cost * (1 + 1e-9) for s in omega)
        ):
            found.append((node, omega))
            if hopes > 1 and len(omega) > 1:
                return node, omega
    if found:
        return found[0]
    raise Lacking("A search found no node here in which a site can save more than it costs.")


def _knapsack(instance: Instance) -> Question:
    node, plant, cuts = _dear_plant(instance)
    demand, omega = instance.total_demand, omegas(node)[plant]
    left, poured, wholes = demand, [], 0.0
    for j, gain in cuts:
        if units := min(j.capacity, left):
            poured.append(f"{n(units)} × {n(gain)}")
            wholes += gain * units * (units == j.capacity)
            left -= units
    where = listing(f"by {n(gain)} at {j} (capacity {n(j.capacity)})" for j, gain in cuts)
    return Question(
        f"{_setting(node)} The plant {plant} would cut the supply cost {where}, and nowhere else. "
        f"Total demand is {n(demand)}. What is {plant}'s Ω?",
        omega,
        hint="Pour the demand into the warehouses, largest cut first. The last may be filled in part.",
        solution=f"Fill the best first, and stop at {n(demand)} units: {' + '.join(poured)} = {n(omega)}.",
        wrong={
            sum(j.capacity * gain for j, gain in cuts): f"No plan ships more than {n(demand)} units in all.",
            wholes: "That takes whole warehouses only. Part of one counts too.",
        },
    )


def _share(instance: Instance) -> Question:
    node, plant, cuts = _dear_plant(instance)
    most, cost = most_shipped(node, plant, t1_of(node).supply), plant.fixed_cost
    if not (most and cost):
        raise Lacking(f"{plant} has no fixed cost to share out.")
    room = sum(j.capacity for j, _ in cuts)
    units = round(0.4 * most) if most >= 5 else float(f"{0.4 * most:.2g}")
    where = listing(f"{j} (capacity {n(j.capacity)})" for j, _ in cuts)
    return Question(
        f"{_setting(node)} The plant {plant} has a fixed cost of {n(cost)}, and undercuts the open plants "
        f"only at {where}. Total demand is {n(instance.total_demand)}. How much of that fixed cost "
        f"does CP′ charge if {plant} ships {n(units)} units?",
        units * cost / most,
        hint=f"First find m, the most that {plant} could ship. Each unit pays f/m.",
        solution=f"m = min({n(room)}, {n(instance.total_demand)}) = {n(most)}, "
        f"so {n(units)} units pay {n(units)} × {n(cost)}/{n(most)} = {n(units * cost / most)}.",
        wrong={
            cost: "That is what a real plan pays, and UB₂ too. CP′ pays only a share.",
            units
            * cost
            / max(room, instance.total_demand): "m is the smaller of that room and total demand.",
            cost / most: "That is the charge for one unit.",
        },
    )


def _second_bound(instance: Instance) -> Question:
    node, omega = _hopeful(instance)
    (lb2, terms, *_), ub1 = itemised(node)["LB₂"], itemised(node)["UB₁"].value
    sites = "; ".join(f"{site} {n(saved)} and {n(site.fixed_cost)}" for site, saved in omega.items())
    return Question(
        f"{_setting(node)} F + V₁ = {n(ub1)}. The undecided sites have these Ω and fixed costs: {sites}. "
        "What is LB₂?",
        lb2,
        hint="A site's net saving is its Ω less its fixed cost, or 0 if that is negative.",
        solution="Take off each net saving: "
        f"{n(ub1)} − {' − '.join(n(-net) for _, net in terms[2:])} = {n(lb2)}.",
        wrong={
            ub1 - sum(saved - site.fixed_cost for site, saved in omega.items()): "A site that cannot pay is "
            "left closed, so its net saving counts as 0 and not as a loss.",
            ub1 - sum(omega.values()): "A site saves nothing until its fixed cost is paid. Count that too.",
            ub1: "That is UB₁. The undecided sites may bring the cost down.",
        },
    )


def _threshold(instance: Instance) -> Question:
    node, every = _hopeful(instance)
    site, lb2 = max(every, key=lambda site: every[site] - site.fixed_cost), itemised(node)["LB₂"].value
    omega, cost = every[site], site.fixed_cost
    return Question(
        f"{_setting(node)} LB₂ = {n(lb2)}, and the {site.kind} {site} has Ω = {n(omega)} and a fixed cost of "
        f"{n(cost)}. Reduction II opens {site} once Z̄ falls below a certain value. Which value?",
        lb2 + omega - cost,
        hint=f"What does LB₂ become if {site}'s net saving is not allowed?",
        solution=f"A plan without {site} costs at least {n(lb2)} + ({n(omega)} − {n(cost)}) = "
        f"{n(lb2 + omega - cost)}. If Z̄ is less than that, any better plan here has {site} open.",
        wrong={
            lb2: "That is LB₂ itself. At that Z̄ the whole node is pruned.",
            lb2 + omega: f"A plan without {site} does not pay its fixed cost either.",
        },
    )


def _missing(instance: Instance) -> Question:
    node, choices = ready(instance, SHORT), ["All four", "LB₂ and UB₁", "LB₁ and UB₂", "None"]
    room, more = (
        sum(j.capacity for j in sites) for sites in (node.open_warehouses, node.undecided_warehouses)
    )
    lanes = " The open sites' lanes cannot carry all the demand." * (room >= instance.total_demand)
    return Question(
        f"{_setting(node)} The open warehouses hold {n(room)}, the undecided ones {n(more)} more, and total "
        f"demand is {n(instance.total_demand)}.{lanes} Which bounds does the node have?",
        " and ".join(itemised(node)),
        choices=choices,
        hint="Which bounds start from V₁? Can T₁ meet demand here?",
        solution="T₁ is infeasible, so there is no V₁. CP′ may use undecided sites, and gives LB₁ and UB₂.",
        wrong={
            choices[0]: "Two of them need V₁, and the open sites alone cannot meet demand.",
            choices[1]: "Those two start from V₁, and the open sites alone cannot meet demand.",
            choices[3]: "CP′ may use every site that is not closed, so it can be solved.",
        },
    )


def _together(instance: Instance) -> Question:
    def saved(node: Node, *sites: Site) -> float:
        opened = node
        for site in sites:
            opened = opened.decide(site, True)
        return t1_of(node).value - t1_of(opened).value

    node, omega = _hopeful(instance)
    pairs = [pair for pair in combinations(omega, 2) if all(omega[site] for site in pair)]
    if not pairs:
        raise Lacking("A search found no node here in which two sites can save something.")
    j, i = max(pairs, key=lambda pair: saved(node, *pair) - sum(saved(node, site) for site in pair))
    alone, cap = (saved(node, j), saved(node, i)), omega[j] + omega[i]
    return Question(
        f"{_setting(node)} Opened alone, the {j.kind} {j} would save {n(alone[0])} in freight, and its Ω is "
        f"{n(omega[j])}. The {i.kind} {i} would save {n(alone[1])}, and its Ω is {n(omega[i])}. "
        "What cap does LB₂ put on the freight that the two can save together?",
        cap,
        hint="Open one, and then the other. Which of its two numbers still caps the second one's saving?",
        solution=f"Each Ω holds whatever has opened before, so the two save at most {n(omega[j])} + "
        f"{n(omega[i])} = {n(cap)}. In fact they save {n(saved(node, j, i))}.",
        wrong={
            max(omega[j], omega[i]): "The second site may save something on top of the first.",
            sum(alone): "Those savings hold only today. A plant and a warehouse can help each other.",
        },
    )
