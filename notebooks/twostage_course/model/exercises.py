"""Lesson 1's exercises. They name the course example's places, and compute every answer."""

import functools
import operator

from twostage.algorithm.transport import covers_demand
from twostage.instance import Instance
from twostage.methods.enumeration import subsets
from twostage.solving import solve
from twostage.text import listing
from twostage.text import number as n

from ..exercise import Exercise
from .plans import by_kind, feasible, plan_for


def _route(instance: Instance) -> Exercise:
    plant, warehouse, k = (
        instance.site("Ulsan"),
        instance.site("Daegu"),
        instance.customer_names.index("Busan"),
    )
    first, second, demand = plant.lanes[warehouse.index], warehouse.lanes[k], instance.demand[k]
    freight = (first + second) * demand
    return Exercise(
        "1.1",
        "All of Busan's demand comes from Ulsan through Daegu. What is the freight for it? "
        "Use the tables in section 1.",
        freight,
        hint="Every unit pays twice: once into the warehouse and once out of it.",
        solution=f"A unit costs c¹ + c² = {n(first)} + {n(second)}, and Busan wants {n(demand)} units: "
        f"{n(freight)}.",
        wrong={
            first + second: "That is one unit. Busan wants more.",
            second * demand: "That is the outbound leg alone. The goods must reach Daegu first.",
            freight + plant.fixed_cost + warehouse.fixed_cost: "Fixed costs are not freight: leave them out.",
        },
    )


def _idle_site(instance: Instance) -> Exercise:
    best, site = solve(instance), instance.site("Wonju")
    plan = plan_for(instance, frozenset(best.open_sites) | {site})
    saved = best.cost + site.fixed_cost - plan.cost
    return Exercise(
        "1.2",
        f"The best plan costs {n(best.cost)}. You open Wonju as well, and the freight "
        f"{f'falls by {n(saved)}' if saved else 'stays the same'}. What does the plan cost now?",
        plan.cost,
        hint="Which term of the objective (1) holds Wonju's Z? Does that term look at the flow?",
        solution=f"The term gⱼZⱼ charges for an open warehouse, used or not: "
        f"{n(best.cost - saved)} + {n(site.fixed_cost)} = {n(plan.cost)}.",
        wrong={best.cost - saved: "An open warehouse pays its fixed cost even if nothing passes through it."},
    )


def _count(instance: Instance) -> Exercise:
    plants = 2 ** len(instance.plants)
    enough = sum(covers_demand(instance, instance.plants, each) for each in subsets(instance.warehouses))
    answer = (2 * plants - 1) * enough
    return Exercise(
        "1.3",
        f"Of the {2 ** len(instance.warehouses)} sets of warehouses, {enough} have enough capacity. Suppose "
        f"there were one more candidate plant, making {len(instance.plants) + 1}. "
        "How many choices of sites could then meet demand?",
        answer,
        hint="Plants have no capacity limit, so every set of plants will do, except one.",
        solution=f"There are {2 * plants} sets of plants, and all but the empty one will do: "
        f"{2 * plants - 1} × {enough} = {answer}.",
        wrong={
            2 * plants * enough: "That counts the choices with no plant at all.",
            2 * (plants - 1) * enough: "Nearly. The new plant can also be the only open plant.",
            2 ** (len(instance.sites) + 1): "That is every choice, feasible or not.",
        },
    )


def _break_even(instance: Instance) -> Exercise:
    best, site = solve(instance), instance.site("Daejeon")
    others = (frozenset(each) for each in subsets(instance.sites) if site not in each)
    rival = min((plan_for(instance, each) for each in others), key=lambda plan: plan.cost)
    margin = rival.cost - best.cost
    return Exercise(
        "1.4",
        f"Daejeon's fixed cost is {n(site.fixed_cost)}, and its landlord wants more. "
        "At what fixed cost would you do just as well without Daejeon?",
        site.fixed_cost + margin,
        hint="In the table of section 5, find the cheapest plan in a column with no tick for Daejeon.",
        solution=f"The best plan without it opens {listing(rival.open_sites)} for {n(rival.cost)}, "
        f"{n(margin)} above the optimum. So they tie at {n(site.fixed_cost)} + {n(margin)} = "
        f"{n(site.fixed_cost + margin)}.",
        wrong={
            margin: "That is the rise. Add it to today's fixed cost.",
            rival.cost: "That is the whole cost of the best plan without Daejeon. "
            "Compare it with the optimum.",
        },
    )


def _partners(instance: Instance) -> Exercise:
    plant, warehouse = instance.site("Ulsan"), instance.site("Daegu")
    start = feasible(instance, ["Incheon", "Wonju", "Daejeon"])
    now, one, other, both = (
        plan_for(instance, start.union(more)).cost for more in ((), [plant], [warehouse], [plant, warehouse])
    )
    verdicts = ["It rises by more than either alone", "It rises by less", "It falls"]
    answer = verdicts[2 if both < now else 0 if both > max(one, other) else 1]
    why = f"Look up the inbound cost from {plant} to {warehouse}. Is that lane any use with one end closed?"
    return Exercise(
        "1.5",
        f"With {listing(functools.reduce(operator.iadd, by_kind(instance, start), []))} open, the plan "
        f"costs {n(now)}. Opening {plant} alone "
        f"makes it {n(one)}, and opening {warehouse} alone makes it {n(other)}. "
        "What happens to the cost if you open both?",
        answer,
        choices=verdicts,
        hint="A plant and a warehouse can be partners. You can try it in section 3.",
        solution=f"It goes from {n(now)} to {n(both)}. The lane from {plant} to {warehouse} costs only "
        f"{n(plant.lanes[warehouse.index])} a unit, but it needs both ends open. A rule that moves one site "
        "at a time cannot see that.",
        wrong={
            verdict: f"The two changes do not simply add up. {why}"
            for verdict in verdicts
            if verdict != answer
        },
    )


def exercise(number: int, instance: Instance) -> Exercise:
    """Exercise 1 to 5."""
    return {1: _route, 2: _idle_site, 3: _count, 4: _break_even, 5: _partners}[number](instance)
