"""The exercises of lesson 6. Each answer is computed from the case."""

from twostage.instance import Instance
from twostage.solving import solve
from twostage.text import listing, number

from ..exercise import Exercise
from .questions import reversal_costs, what_if


def exercise(which: int, case: Instance) -> Exercise:
    """Exercise 1 to 5."""
    return {1: _same_sites, 2: _cheap_freight, 3: _growth, 4: _two_branches, 5: _stopped}[which](case)


def _same_sites(case: Instance) -> Exercise:
    base, best = solve(case), what_if(case, 2, 0, {}).cost
    fixed = sum(site.fixed_cost for site in base.open_sites)
    freight = base.cost - fixed
    return Exercise(
        "6.1",
        f"The base plan pays {number(fixed)} in fixed costs and {number(freight)} in freight. The freight "
        "rate doubles, but the company keeps the same sites. What does it pay in all?",
        fixed + 2 * freight,
        hint="Every route doubles in cost, so the best flows stay the same. Which part of the bill changes?",
        solution=f"{number(fixed)} + 2 × {number(freight)} = {number(fixed + 2 * freight)}. "
        f"Choosing the sites afresh would bring that down to {number(best)}.",
        wrong={
            2 * base.cost: "That doubles the fixed costs too. Only the freight changes.",
            best: "That is the best plan at the new rate, which changes the sites. Here they are kept.",
            2 * freight: "That is the freight alone. The open sites still have their fixed costs.",
        },
    )


def _cheap_freight(case: Instance) -> Exercise:
    before, after = (what_if(case, rate, 0, {}).open_sites for rate in (1, 0.3))
    reasons = {
        "More sites": "A further site pays for itself by saving freight, and there is now less to save.",
        "As many sites": "Fixed costs have stayed as they were, so the balance between the two has moved.",
        "Fewer sites": "Here capacity, not freight, keeps the sites open.",
    }
    answer = list(reasons)[1 + (len(after) < len(before)) - (len(after) > len(before))]
    return Exercise(
        "6.2",
        f"The base plan opens {len(before)} sites. The freight rate falls to 30%. What opens now?",
        answer,
        choices=list(reasons),
        hint="Why does anyone pay for a second plant, when the first has no limit?",
        solution=f"It opens {len(after)}: {listing(after)}. With cheap freight, a long trip is better than "
        "another fixed cost.",
        wrong={choice: why for choice, why in reasons.items() if choice != answer},
    )


def _growth(case: Instance) -> Exercise:
    room, demand = float(case.capacity.sum()), case.total_demand
    open_room = float(case.capacity[list(solve(case).open_warehouses)].sum())
    growth = 100 * (room / demand - 1)
    return Exercise(
        "6.3",
        f"Demand is {number(demand)} in all. By what percentage can it grow before no plan exists? "
        "The capacities are in section 1. Give one decimal.",
        growth,
        hint="Plants have no limit and every lane exists. So open every warehouse.",
        solution=f"All the warehouses hold {number(room)}, and {number(room)} / {number(demand)} = "
        f"{number(room / demand, 3)}. That is growth of {number(growth, 1)}%.",
        wrong={
            growth + 100: "That is the new demand as a percentage of the old. The growth is 100 less.",
            100 * (open_room / demand - 1): "That fills the base plan's warehouses. Others can still open.",
        },
    )


def _two_branches(case: Instance) -> Exercise:
    site = next(iter(reversal_costs(case)))
    opened, closed = (what_if(case, 2, 0, {site: state}).cost for state in (True, False))
    return Exercise(
        "6.4",
        f"Freight doubles. With {site} forced open the best plan costs {number(opened)}. With it forced "
        f"closed, {number(closed)}. What does the best plan cost when nothing is forced?",
        what_if(case, 2, 0, {}).cost,
        hint=f"Is there any plan in which {site} is neither open nor closed?",
        solution=f"Every plan is in one of the two cases, so the best is the cheaper one: "
        f"{number(min(opened, closed))}. This is exactly what branching does.",
        wrong={
            max(opened, closed): "That is the dearer of the two. A free solver takes the cheaper.",
            (opened + closed) / 2: "A site cannot be half open. The best plan is in one case or the other.",
        },
    )


def _stopped(case: Instance) -> Exercise:
    early = solve(case, node_limit=3)
    cost, bound = round(early.cost), int(early.lower_bound)
    return Exercise(
        "6.5",
        f"A search is stopped early. Its best plan so far costs {number(cost)}, and no plan can cost less "
        f"than {number(bound)}. At most how much could you save by letting it finish?",
        cost - bound,
        hint="The optimum lies somewhere between the two numbers.",
        solution=f"At most {number(cost)} − {number(bound)} = {number(cost - bound)}. It may be less: "
        f"here the saving turns out to be {number(cost - solve(case).cost)}.",
        wrong={bound: "That is the lower bound on the cost. The saving is measured from the best plan."},
    )
