"""Lesson 4's exercises. The first four work through one node by hand."""

from twostage.algorithm.bounds import most_shipped
from twostage.algorithm.transport import cheapest_supply
from twostage.instance import Instance
from twostage.node import Node, make_node
from twostage.text import listing
from twostage.text import number as n

from ..exercise import Exercise
from .bounds import itemised
from .compose import omegas


def exercise(number: int, instance: Instance) -> Exercise:
    """Exercise 4.1 to 4.5."""
    node = make_node(instance, ["Ulsan", "Wonju", "Daejeon"], ["Yeosu"])
    return (_knapsack, _share, _second_bound, _threshold, _missing)[number - 1](node)


def _knapsack(node: Node) -> Exercise:
    plant, (wonju, daejeon), demand = (
        node.undecided_plants[0],
        node.open_warehouses,
        node.instance.total_demand,
    )
    gain = node.open_plants[0].lanes[wonju.index] - plant.lanes[wonju.index]
    omega, room = omegas(node)[plant], wonju.capacity + daejeon.capacity
    return Exercise(
        "4.1",
        f"{listing(node.open)} are open, and {listing(node.closed)} is closed. {plant} would cut the supply "
        f"cost by {n(gain)} at {wonju} (capacity {n(wonju.capacity)}) and at {daejeon} (capacity "
        f"{n(daejeon.capacity)}), and nowhere else. Total demand is {n(demand)}. What is {plant}'s Ω?",
        omega,
        hint="Pour the total demand into the two warehouses. One of them may be filled in part.",
        solution=f"They have room for {n(room)} units, but only {n(demand)} are shipped: "
        f"{n(demand)} × {n(gain)} = {n(omega)}.",
        wrong={
            gain * room: f"That fills both, but no plan ships more than {n(demand)} units.",
            gain * daejeon.capacity: "That takes whole warehouses only. Part of one counts too.",
        },
    )


def _share(node: Node) -> Exercise:
    plant, room = node.undecided_plants[0], sum(j.capacity for j in node.open_warehouses)
    most, cost = most_shipped(node, plant, cheapest_supply(node.instance, node.open_plants)), plant.fixed_cost
    return Exercise(
        "4.2",
        f"In the same node, CP′ charges {plant}'s fixed cost of {n(cost)} by the unit. "
        f"How much does it add to 8 units shipped from {plant}?",
        8 * cost / most,
        hint=f"First find m, the most that {plant} could ship. Each unit pays f/m.",
        solution=f"m = min({n(room)}, {n(most)}) = {n(most)}, "
        f"so 8 units pay 8 × {n(cost)}/{n(most)} = {n(8 * cost / most)}.",
        wrong={
            cost: "That is what a real plan pays, and UB₂ too. CP′ pays only a share.",
            8 * cost / room: "m cannot be more than total demand.",
            cost / most: "That is the charge for one unit.",
        },
    )


def _second_bound(node: Node) -> Exercise:
    found, omega = itemised(node), omegas(node)
    (lb2, terms), ub1 = found["LB₂"], found["UB₁"][0]
    sites = "; ".join(f"{site} {n(saved)} and {n(site.fixed_cost)}" for site, saved in omega.items())
    return Exercise(
        "4.3",
        f"In the same node F + V₁ = {n(ub1)}. The undecided sites have these Ω and fixed costs: {sites}. "
        "What is LB₂?",
        lb2,
        hint="A site's net saving is its Ω less its fixed cost, or 0 if that is negative.",
        solution="Take off each net saving: "
        f"{n(ub1)} − {' − '.join(n(-net) for _, net in terms[2:])} = {n(lb2)}.",
        wrong={
            ub1 - sum(omega.values()): "A site saves nothing until its fixed cost is paid. Count that too.",
            ub1: "That is UB₁. The undecided sites may bring the cost down.",
        },
    )


def _threshold(node: Node) -> Exercise:
    site, lb2 = node.instance.site("Daegu"), itemised(node)["LB₂"][0]
    omega, cost = omegas(node)[site], site.fixed_cost
    return Exercise(
        "4.4",
        f"Still in that node, Reduction II opens {site} once Z̄ falls below a certain value. Which value?",
        lb2 + omega - cost,
        hint=f"What does LB₂ become if {site}'s net saving is not allowed?",
        solution=f"A plan without {site} costs at least {n(lb2)} + ({n(omega)} − {n(cost)}) = "
        f"{n(lb2 + omega - cost)}. If Z̄ is less than that, any better plan here has {site} open.",
        wrong={
            lb2: "That is LB₂ itself. At that Z̄ the whole node is dropped.",
            lb2 + omega: f"A plan without {site} does not pay its fixed cost either.",
        },
    )


def _missing(node: Node) -> Exercise:
    choices = ["All four", "LB₂ and UB₁", "LB₁ and UB₂", "None"]
    return Exercise(
        "4.5",
        "At the root every site is undecided. Which bounds does the root have?",
        " and ".join(itemised(make_node(node.instance))),
        choices=choices,
        hint="Which bounds start from V₁? Can T₁ ship anything at the root?",
        solution="No site is open, so T₁ is infeasible. CP′ may use undecided sites, and gives LB₁ and UB₂.",
        wrong={
            choices[0]: "Two of them need V₁, and with no site open there is no V₁.",
            choices[1]: "Those two start from V₁, and with no site open there is no V₁.",
            choices[3]: "CP′ may use every site that is not closed, so it can be solved.",
        },
    )
