"""Lesson 2's exercises. They name the course example's places, and compute every answer."""

from twostage.algorithm.kilter_steps import HUB, Arc
from twostage.algorithm.transport import Transport, transport
from twostage.instance import Instance
from twostage.text import number as n

from ..exercise import Exercise
from ..model.plans import by_kind, feasible

BEST = "Incheon", "Ulsan", "Daejeon", "Daegu"


def _solved(instance: Instance, *names: str) -> Transport:
    return transport(instance, *by_kind(instance, feasible(instance, names)))


def _unit_cost(instance: Instance) -> Exercise:
    j, k = instance.site("Daegu"), instance.customer_names.index("Gwangju")
    first, second = (instance.site(name).lanes[j.index] for name in ("Incheon", "Yeosu"))
    unused, out = instance.site("Ulsan").lanes[j.index], j.lanes[k]
    answer = min(first, second) + out
    return Exercise(
        "2.1",
        f"Incheon and Yeosu are open and Ulsan is closed. A unit into Daegu costs {n(first)} from Incheon, "
        f"{n(unused)} "
        f"from Ulsan and {n(second)} from Yeosu. From Daegu to Gwangju it costs {n(out)}. "
        "What is Cⱼₖ from Daegu to Gwangju?",
        answer,
        hint="First find sⱼ, the cheapest supply from an open plant.",
        solution=f"sⱼ = min({n(first)}, {n(second)}), so Cⱼₖ = {n(min(first, second))} + {n(out)} = "
        f"{n(answer)}.",
        wrong={
            unused + out: "Ulsan is closed, so its lane does not count.",
            max(first, second) + out: "Daegu buys from the cheaper of the open plants.",
        },
    )


def _customer_price(instance: Instance) -> Exercise:
    flow, j, k = _solved(instance, *BEST), instance.site("Daegu"), instance.customer_names.index("Busan")
    u, v = flow.least_duals()
    cost = flow.supply[j.index] + j.lanes[k]
    return Exercise(
        "2.2",
        f"In the best plan Busan is served from Daegu at Cⱼₖ = {n(cost)} a unit. "
        f"Daegu is full, and its rent is "
        f"Uⱼ = {n(u[j.index])}. How much freight is saved in all if Busan wants one unit less?",
        v[k],
        hint="The unit is no longer shipped. And what happens to the room that it took at Daegu?",
        solution=f"Vₖ = Cⱼₖ + Uⱼ = {n(cost)} + {n(u[j.index])} = {n(v[k])}. The trip is saved, and another "
        "customer moves into the freed room.",
        wrong={
            cost: "That is the trip alone. The freed room at Daegu is worth something too.",
            cost - u[j.index]: "The rent adds to the price: Vₖ = Cⱼₖ + Uⱼ on a lane in use.",
        },
    )


def _much_more_room(instance: Instance) -> Exercise:
    flow, j, more = _solved(instance, *BEST), instance.site("Daegu"), 5
    larger = instance.replace(capacity=[w.capacity + more * (w is j) for w in instance.warehouses])
    rent, saved = flow.least_duals()[0][j.index], flow.value - _solved(larger, *BEST).value
    choices = [f"{word} {n(more * rent)}" for word in ("Less than", "Exactly", "More than")]
    why = [
        "The price holds all the way here.",
        "A price is a slope at one point. Does Daegu find customers for all the new room?",
        "The first unit of room goes to its best use, so no later unit can save more.",
    ]
    wrong, answer = dict(zip(choices, why, strict=True)), choices[int(saved >= more * rent)]
    del wrong[answer]
    return Exercise(
        "2.3",
        f"In the best plan Daegu's rent is Uⱼ = {n(rent)}. How much freight would {more} more units of "
        f"room there save?",
        answer,
        choices=choices,
        hint="Try it in section 3, and watch the two lines.",
        solution=f"It saves {n(saved)}. Once everybody who prefers Daegu is served from it, more room is "
        f"worth "
        f"nothing. So {more} × Uⱼ is a ceiling on the saving, not a promise.",
        wrong=wrong,
    )


def _kilter_number(instance: Instance) -> Exercise:
    flow, j = _solved(instance, "Ulsan", "Daejeon", "Daegu"), instance.site("Daejeon")
    old, new, load = (
        flow.supply[j.index],
        instance.site("Incheon").lanes[j.index],
        flow.outbound[j.index].sum(),
    )
    arc = Arc(HUB, j.index, new, 0, j.capacity, load, new - old)
    return Exercise(
        "2.4",
        f"The arc φ → Daejeon carries {n(load)}, with bounds 0 and {n(j.capacity)}. "
        f"The price S is 0 at φ and "
        f"{n(old)} at Daejeon. Incheon opens, and the arc's cost falls from {n(old)} to {n(new)}. "
        "By how many units of flow is the arc now out of kilter?",
        arc.kilter_number,
        hint="Work out the reduced cost. Its sign says which bound the flow should be at.",
        solution=f"The reduced cost is 0 + {n(new)} − {n(old)} = {n(arc.reduced_cost)}. A profit, so the arc "
        f"should be full: {n(j.capacity)} − {n(load)} = {n(arc.kilter_number)}.",
        wrong={
            0: "It was in kilter while its reduced cost was 0. That has changed.",
            load: "That is the distance to the lower bound. A negative reduced cost asks for the upper one.",
            **dict.fromkeys((old - new, new - old), "That measures the reduced cost, not the flow."),
        },
    )


def _worth_opening(instance: Instance) -> Exercise:
    flow, j = _solved(instance, *BEST), instance.site("Wonju")
    prices, costs = flow.least_duals()[1], [flow.supply[j.index] + cost for cost in j.lanes]
    saved = flow.value - _solved(instance, *BEST, j.name).value
    wrong = {
        "It falls": "Flow moves to Wonju only if it offers some customer less than that customer's Vₖ.",
        "It stays the same": "Wonju undercuts a customer's price, so some flow moves to it.",
        "It rises": "Freight cannot rise: the old flow is still allowed. Only the fixed cost goes up.",
    }
    choices = list(wrong)
    del wrong[answer := choices[not saved]]
    offers = "; ".join(
        f"{name} V = {n(v)}, C = {n(c)}"
        for name, v, c in zip(instance.customer_names, prices, costs, strict=True)
    )
    return Exercise(
        "2.5",
        f"Here is each customer's price Vₖ in the best plan, and its cost Cⱼₖ from Wonju, which is closed: "
        f"{offers}. "
        "Without solving again, what happens to the freight if Wonju opens?",
        answer,
        choices=choices,
        hint="Give Wonju a rent of 0. Do the old prices still obey Vₖ − Uⱼ ≤ Cⱼₖ?",
        solution=f"Wonju undercuts {sum(prices > costs)} of the {len(costs)} prices, and saves {n(saved)}. "
        f"When it "
        "undercuts none, the old prices still prove the old freight least. Lesson 4 builds on this.",
        wrong=wrong,
    )


def exercise(number: int, instance: Instance) -> Exercise:
    """Exercise 1 to 5."""
    makers = {1: _unit_cost, 2: _customer_price, 3: _much_more_room, 4: _kilter_number, 5: _worth_opening}
    return makers[number](instance)
