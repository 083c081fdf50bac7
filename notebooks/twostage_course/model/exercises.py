"""Lesson 1's exercises. Each finds its case in the instance, and computes its answer."""

from itertools import islice, product
from math import inf, isclose

from twostage.algorithm.transport import covers_demand
from twostage.instance import Instance, Site
from twostage.methods.enumeration import subsets
from twostage.solving import solve
from twostage.text import count, listing
from twostage.text import number as n

from ..exercise import Posed, Question
from ..following import NoCase
from .plans import SMALL, Sites, best_sites, cost_of, flow_for, in_order, near_best


def _route(instance: Instance) -> Question:
    flow = flow_for(instance, best_sites(instance))
    routes = [(i, j, k) for i, j, _ in flow.deliveries for k in flow.outbound[j.index].nonzero()[0]]
    plant, warehouse, k = min(routes, key=lambda r: (r[0].lanes[r[1].index], -instance.demand[r[2]]))
    first, second, demand = plant.lanes[warehouse.index], warehouse.lanes[k], instance.demand[k]
    freight, customer = (first + second) * demand, instance.customer_names[k]
    return Question(
        f"Suppose that all of {customer}'s demand comes from {plant} through {warehouse}. "
        "What is the freight for it? Use the tables of costs and demands.",
        freight,
        hint="Every unit pays twice: once into the warehouse and once out of it.",
        solution=f"A unit costs c¹ + c² = {n(first, 4)} + {n(second, 4)}, and {customer} wants "
        f"{n(demand, 4)}: the freight is {n(freight)}.",
        wrong=distinct(
            (first + second, f"That is for one unit. {customer} wants {n(demand)}."),
            (second * demand, f"That is the outbound leg alone. The goods must reach {warehouse} first."),
            (
                freight + plant.fixed_cost + warehouse.fixed_cost,
                "Fixed costs are not freight: leave them out.",
            ),
        ),
    )


def _idle_site(instance: Instance) -> Question:
    best = best_sites(instance)
    closed = [site for site in instance.warehouses + instance.plants if site not in best and site.fixed_cost]
    if not closed:
        raise NoCase("The best plan opens every site that has a fixed cost.")
    site, before = closed[0], cost_of(instance, best)
    after = cost_of(instance, best | {site})
    saved, term = before + site.fixed_cost - after, "fᵢYᵢ" if site.kind == "plant" else "gⱼZⱼ"
    change = "stays the same" if isclose(before, before + saved) else f"falls by {n(saved)}"
    return Question(
        f"The best plan costs {n(before)}. You open the {site.kind} {site} as well, and the freight "
        f"{change}. What does the plan cost now?",
        after,
        hint=f"Look up {site}'s fixed cost. Does its term in the objective (1) depend on the flow?",
        solution=f"The term {term} charges for an open {site.kind}, used or not: "
        f"{n(before - saved)} + {n(site.fixed_cost)} = {n(after)}.",
        wrong={before - saved: f"An open {site.kind} pays its fixed cost, however little it ships."},
    )


def _count(instance: Instance) -> Question:
    plants = 2 ** len(instance.plants)
    enough = sum(covers_demand(instance, instance.plants, each) for each in subsets(instance.warehouses))
    answer = (2 * plants - 1) * enough
    return Question(
        f"Of the {2 ** len(instance.warehouses)} sets of warehouses, the number with enough capacity is "
        f"{enough}. Suppose there were {count(len(instance.plants) + 1, 'candidate plant')}, one more than "
        "now, and that every lane existed. How many choices of sites could meet demand?",
        answer,
        hint="Plants have no capacity limit, so every set of plants will do, except one.",
        solution=f"There are {2 * plants} sets of plants, and all but the empty one will do: "
        f"{2 * plants - 1} × {enough} = {answer}.",
        wrong=distinct(
            (2 * plants * enough, "That counts the choices with no plant at all."),
            (2 * (plants - 1) * enough, "Nearly. The new plant can also be the only open plant."),
            (2 ** (len(instance.sites) + 1), "That is every choice, feasible or not."),
        ),
    )


def _break_even(instance: Instance) -> Question:
    best = best_sites(instance)
    optimum = cost_of(instance, best)
    for site in sorted(in_order(instance, best), key=lambda site: -site.fixed_cost):
        rival = solve(instance, force={site: False})
        if rival.cost < inf and not isclose(rival.cost, optimum):
            break
    else:
        raise NoCase("Each site of the best plan is either needed by every plan or free to replace.")
    margin = rival.cost - optimum
    return Question(
        f"The best plan costs {n(optimum)} and opens {site}, whose fixed cost is {n(site.fixed_cost)}. The "
        f"best plan without {site} opens {listing(rival.open_sites, 13)}, and costs {n(rival.cost)}. "
        f"{site}'s landlord wants more. At what fixed cost would you do just as well without {site}?",
        site.fixed_cost + margin,
        hint=f"A rise adds the same amount to every plan that opens {site}, and nothing to the others.",
        solution=f"The best plan without it is {n(margin)} above the optimum. So they tie at "
        f"{n(site.fixed_cost)} + {n(margin)} = {n(site.fixed_cost + margin)}.",
        wrong=distinct(
            (margin, "That is the rise. Add it to today's fixed cost."),
            (rival.cost, f"That is the whole cost of the plan without {site}. Compare it with the optimum."),
        ),
    )


VERDICTS = ["It rises by more than either alone", "It rises by less", "It falls"]


def _partners(instance: Instance) -> Question:
    """The verdict that is looked for depends on the numbers, so that it cannot be learnt by heart."""
    wanted = VERDICTS[(round(instance.total_demand) + 1) % 2 * 2]
    cases: dict[str, tuple[Sites, Site, Site, list[float]]] = {}
    for start in islice(near_best(instance), 60):
        for plant, warehouse in product(instance.plants, instance.warehouses):
            if wanted in cases or start & {plant, warehouse} or plant.lanes[warehouse.index] == inf:
                continue
            costs = [
                cost_of(instance, start.union(more))
                for more in ((), [plant], [warehouse], [plant, warehouse])
            ]
            now, one, other, both = (round(cost, 2) for cost in costs)
            if now < min(one, other) and both not in (now, max(one, other)):
                verdict = VERDICTS[2 if both < now else 0 if both > max(one, other) else 1]
                cases.setdefault(verdict, (start, plant, warehouse, costs))
    if not cases:
        raise NoCase("This instance has no plant and warehouse that each raise a plan's cost.")
    answer = wanted if wanted in cases else max(cases, key=VERDICTS.index)
    start, plant, warehouse, (now, one, other, both) = cases[answer]
    lane = f"the lane from {plant} to {warehouse}, at {n(plant.lanes[warehouse.index])} a unit"
    apart = one + other - now
    if isclose(both, apart):
        why = "Here the two changes just add up."
    elif both > apart:
        why = "Here they are rivals: each would save freight that the other saves too."
    else:
        why = f"They are partners: {lane}, needs both its ends open."
    return Question(
        f"With {listing(in_order(instance, start), 13)} open, the plan costs {n(now)}. Opening the plant "
        f"{plant} alone makes it {n(one)}, and opening the warehouse {warehouse} alone makes it {n(other)}. "
        "What happens to the cost if you open both?",
        answer,
        choices=VERDICTS,
        hint=f"Compare {lane}, with the lanes that the plan has now. Which customers would it serve better?",
        solution=f"It goes from {n(now)} to {n(both)}. {why}"
        + " A rule that moves one site at a time cannot see that." * (both < now),
        wrong={
            verdict: f"Look at {lane}. Neither site can use it alone. How much would it save?"
            for verdict in VERDICTS
            if verdict != answer
        },
    )


def distinct(*mistakes: tuple[float, str]) -> dict[float, str]:
    """For `Question.wrong`: of two mistakes that give nearly the same number, the first."""
    kept: dict[float, str] = {}
    for value, why in mistakes:
        if all(abs(value - other) > 0.11 for other in kept):
            kept[value] = why
    return kept


def exercise(number: int, instance: Instance) -> Posed:
    """Exercise 1 to 5."""
    pose = {1: _route, 2: _idle_site, 3: _count, 4: _break_even, 5: _partners}[number]
    return Posed(f"1.{number}", pose, instance, SMALL)
