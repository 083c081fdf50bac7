"""Lesson 7's exercises. None depends on a time."""

from twostage.instance import Instance
from twostage.methods.highs import lp_bound
from twostage.node import make_node
from twostage.solving import solve
from twostage.text import listing, number

from ..exercise import Exercise
from .pricing import Market
from .root_bounds import lb1_at

PRICES = (10, 6, 7, 8)


def exercise(which: int, instance: Instance) -> Exercise:
    """Exercise 1 to 6."""
    return (_knapsack, _bound, _next_price, _poor_prices, _lb1_or_lp, _faster_computer)[which - 1](instance)


def _knapsack(instance: Instance) -> Exercise:
    _, offers = Market(instance).at(PRICES)
    site, margins, amounts, net, _ = max(offers, key=lambda offer: (offer.margins > 0).sum())
    customers = list(zip(instance.customer_names, margins, instance.demand, amounts, strict=True))
    facts = listing(f"{number(margin)} at {name} (demand {number(d)})" for name, margin, d, _ in customers)
    sales = sorted(((margin, amount) for _, margin, _, amount in customers if amount), reverse=True)
    profit = site.fixed_cost - net
    wrong = {
        float(
            margins.clip(0) @ instance.demand
        ): f"That sells more than the {number(site.capacity)} that fit.",
        float(margins.max() * site.capacity): "No customer takes more than its demand.",
        -net: "That takes the fixed cost off. The question asks for the profit before it.",
    }
    return Exercise(
        "7.1",
        f"{site} has room for {number(site.capacity)} units. Its margins on a unit are {facts}. "
        "What is the most profit that it can make, before its fixed cost?",
        profit,
        hint="Serve the best margin first. Stop when the room runs out or no margin is above 0.",
        solution=f"Best margin first: {' + '.join(f'{number(m)} × {number(a)}' for m, a in sales)} "
        f"= {number(profit)}.",
        wrong={value: why for value, why in wrong.items() if value != profit},
    )


def _bound(instance: Instance) -> Exercise:
    market = Market(instance)
    (bound, offers), fixed, paid = market.at(PRICES), market.node.fixed_cost, float(instance.demand @ PRICES)
    facts = listing(f"{o.warehouse} {number(o.net)} (room {number(o.warehouse.capacity)})" for o in offers)
    chosen = [offer for offer in offers if offer.chosen]
    wrong = {
        fixed + paid + sum(min(offer.net, 0) for offer in offers): "That is a true bound, but a weaker one. "
        "The warehouses that pay for themselves have too little room, so you must choose more.",
        fixed + paid + sum(offer.net for offer in offers): "That chooses every warehouse. Choose the set "
        "with the least net that has enough room.",
        bound - fixed: "Add F, the fixed cost of the open plants.",
    }
    return Exercise(
        "7.2",
        f"The open plants cost F = {number(fixed)}. All {number(instance.total_demand)} units of demand come "
        f"to {number(paid)} at the prices. Each warehouse's net (fixed cost less profit) is: {facts}. "
        "What is the Lagrangian bound?",
        bound,
        hint="Choose every warehouse whose net is 0 or less. Is that enough room? If not, add room "
        "as cheaply as you can.",
        solution=f"The cheapest set with enough room is {listing(offer.warehouse for offer in chosen)}. "
        f"Its nets add up to {number(bound - fixed - paid)}. With {number(fixed)} + {number(paid)} that "
        f"makes {number(bound)}, below the optimum {number(market.optimum)}, as it must be.",
        wrong={value: why for value, why in wrong.items() if abs(value - bound) > 0.1},
    )


def _next_price(instance: Instance) -> Exercise:
    _, offers = Market(instance).at(PRICES)
    extra = sum((offer.amounts for offer in offers if offer.chosen), -instance.demand)
    k = int(abs(extra).argmax())
    name, up, down, stay = instance.customer_names[k], "Raise it", "Cut it", "Leave it"
    answer, other = (down, up) if extra[k] > 0 else (up, down)
    return Exercise(
        "7.3",
        f"{name} needs {number(instance.demand[k])} units. At the price {PRICES[k]}, the chosen warehouses "
        f"bring it {number(instance.demand[k] + extra[k])}. "
        "You want a higher bound. What do you do to its price?",
        answer,
        choices=[up, stay, down],
        hint="A price is added to the bound for each unit of demand, and taken off for each unit sold.",
        solution="While the sales stay as they are, a rise of 1 in the price changes the bound by "
        f"demand less sales, which is {number(-extra[k])}. So {answer.lower()}, as a market would.",
        wrong={
            other: f"That tempts the warehouses to get {name}'s amount even more wrong, and the bound falls.",
            stay: "The bound stays valid, but it gets no higher.",
        },
    )


def _poor_prices(instance: Instance) -> Exercise:
    market = Market(instance)
    low, high = (market.at([price] * len(PRICES))[0] for price in (0, 15))
    more, dearer, fewer = "It takes more nodes", "It may return a dearer plan", "It takes fewer nodes"
    return Exercise(
        "7.4",
        "Suppose that a fault keeps every price far too high. What happens to the search?",
        more,
        choices=[more, dearer, fewer],
        hint="In section 4, push every price to 15. Does the bound go above the optimum?",
        solution="Any prices give a true bound, so no better plan is ever dropped. But poor prices give a "
        f"weak one: {number(low)} with every price at 0, and {number(high)} with all at 15, against the "
        f"optimum {number(market.optimum)}. Weak bounds drop few nodes.",
        wrong={
            dearer: "That needs a bound above the cost of some plan in the node, and no prices give one.",
            fewer: "High prices raise what demand pays, but they raise the warehouses' profits even more.",
        },
    )


def _lb1_or_lp(instance: Instance) -> Exercise:
    lb1, same, lp = "LB₁ is higher", "They are equal", "The LP is higher"
    return Exercise(
        "7.5",
        "At the root, compare the paper's LB₁ with the LP of (P), taking M as total demand. Which is higher?",
        same,
        choices=[lb1, same, lp],
        hint="In the LP, how far open will a warehouse be if it carries x units of its capacity Wⱼ?",
        solution="The LP opens each site no further than its flow needs, so it pays fixed costs by the unit, "
        f"just as LB₁ does. Here LB₁ = {number(lb1_at(make_node(instance)))} and the LP gives "
        f"{number(lp_bound(instance, 'paper'))}. The paper's gain is that it gets this bound from one small "
        "transportation problem.",
        wrong={
            lb1: "Further down the tree it can be, when mᵢ falls below total demand. See section 6.",
            lp: "The LPs of the other two models can be. Compare the top two bars in section 6.",
        },
    )


def _faster_computer(instance: Instance) -> Exercise:
    sites, every, doublings = len(instance.warehouses), 2, 10
    return Exercise(
        "7.6",
        f"Our example has {sites} warehouses and takes {solve(instance).nodes} nodes. Suppose that the tree "
        f"doubles with every {every} warehouses that you add, and that a node always takes the same time. "
        f"With a computer {2**doublings:,} times as fast, how many warehouses in all could you handle in the "
        "same time?",
        sites + every * doublings,
        hint=f"How many doublings make {2**doublings:,}?",
        solution=f"{2**doublings:,} is {doublings} doublings, which buy {every * doublings} more warehouses: "
        f"{sites + every * doublings} in all. A faster computer moves the wall only a little.",
        wrong={
            every * doublings: f"That is how many you can add. We began with {sites}.",
            sites + doublings: f"Each doubling buys {every} warehouses.",
            sites
            * 2**doublings: "That would be so if the work grew in step with the size. It doubles instead.",
        },
    )
