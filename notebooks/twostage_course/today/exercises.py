"""Lesson 9's exercises. None depends on a time."""

from itertools import cycle
from math import inf, isclose

from twostage.checks import require
from twostage.instance import Instance
from twostage.methods.model import lp_bound
from twostage.node import make_node
from twostage.solving import solve
from twostage.text import count, listing, number

from ..exercise import Exercise, Posed, Question
from ..following import NoCase
from .market import LARGEST, Market, lb1_at


def exercise(which: int, instance: Instance) -> Exercise:
    """Exercise 9.1 to 9.6."""
    poses = _knapsack, _bound, _next_price, _poor_prices, _lb1_or_lp, _faster_computer
    require(which in range(1, len(poses) + 1), "which", which, f"1 to {len(poses)}")
    return Posed(f"9.{which}", poses[which - 1], instance, LARGEST)


def trial_prices(market: Market) -> list[float]:
    """Round prices that are near the good ones, but not too near."""
    notch = 2 * market.scale[0]
    shifted = zip(market.good_prices.tolist(), cycle((1.12, 0.95, 1.05, 0.9)), strict=False)
    return [round(round(price * by / notch) * notch, 12) for price, by in shifted]


def _knapsack(instance: Instance) -> Question:
    market = Market(instance)
    _, offers = market.at(trial_prices(market))
    site, margins, amounts, net, _ = max(offers, key=lambda offer: (offer.amounts > 0).sum())
    if not amounts.any():
        raise NoCase("No warehouse makes a profit here at the prices that we tried.")
    customers = list(zip(instance.customer_names, margins, instance.demand, amounts, strict=True))
    facts = [
        f"{number(margin, 4)} at {name} (demand {number(d, 4)})"
        for name, margin, d, _ in customers
        if margin > -inf
    ]
    sales = sorted(((margin, amount) for _, margin, _, amount in customers if amount), reverse=True)
    profit = site.fixed_cost - net
    return Question(
        f"{site} has room for {number(site.capacity, 4)} units. Its margins on a unit are {listing(facts)}. "
        "What is the most profit that it can make, before its fixed cost?",
        profit,
        "Serve the best margin first. Stop when the room runs out or no margin is above 0.",
        f"Best margin first: {' + '.join(f'{number(m, 4)} × {number(a, 4)}' for m, a in sales)} "
        f"= {number(profit)}.",
        wrong={
            float(
                margins.clip(0) @ instance.demand
            ): f"That sells more than the {number(site.capacity)} that fit.",
            float(margins.max() * site.capacity): "No customer takes more than its demand.",
        },
    )


def _bound(instance: Instance) -> Question:
    market = Market(instance)
    prices = trial_prices(market)
    (bound, offers), fixed, paid = market.at(prices), market.node.fixed_cost, float(instance.demand @ prices)
    facts = listing(
        f"{o.warehouse} {number(o.net, 3)} (room {number(o.warehouse.capacity, 4)})" for o in offers
    )
    chosen = [offer.warehouse for offer in offers if offer.chosen]
    mistakes = {
        fixed + paid + sum(min(offer.net, 0) for offer in offers): "That is a true bound, but a weaker one. "
        "The warehouses that pay for themselves have too little room, so you must choose more.",
        fixed + paid + sum(offer.net for offer in offers): "That chooses every warehouse. Choose the set "
        "with the least net that has enough room.",
    }
    return Question(
        f"The open plants cost F = {number(fixed, 3)}. All {number(instance.total_demand, 4)} units of "
        f"demand come to {number(paid, 3)} at the prices. Each warehouse's net (fixed cost less profit) is: "
        f"{facts}. What is the Lagrangian bound?",
        bound,
        "Choose every warehouse whose net is 0 or less. If that is too little room, add the cheapest others.",
        f"The cheapest set with enough room is {listing(chosen)}. Its nets add up to "
        f"{number(bound - fixed - paid)}. With {number(fixed)} + {number(paid)} that makes {number(bound)}, "
        f"which is not above the optimum {number(market.optimum)}, and never can be.",
        wrong={bound - fixed: "Add F, the fixed cost of the open plants."} | mistakes,
    )


def _next_price(instance: Instance) -> Question:
    market = Market(instance)
    prices = trial_prices(market)
    extra = -market.respond(prices)[1] * instance.demand
    k = int(abs(extra).argmax())
    if abs(extra[k]) < 1e-6 * instance.total_demand:
        raise NoCase("At the prices that we tried, every customer here gets exactly its demand.")
    name, up, down, stay = instance.customer_names[k], "Raise it", "Cut it", "Leave it"
    answer, other = (down, up) if extra[k] > 0 else (up, down)
    return Question(
        f"{name} needs {number(instance.demand[k])} units. At the price {number(prices[k])}, the chosen "
        f"warehouses bring it {number(instance.demand[k] + extra[k])}. "
        "You want a higher bound. What do you do to its price?",
        answer,
        "A price is added to the bound for each unit of demand, and taken off for each unit sold.",
        "While the sales stay as they are, a rise of 1 in the price changes the bound by "
        f"demand less sales, which is {number(-extra[k])}. So {answer.lower()}, as a market would.",
        [up, stay, down],
        {
            other: f"That tempts the warehouses to get {name}'s amount even more wrong, and the bound falls.",
            stay: "The bound stays valid, but it gets no higher.",
        },
    )


def _poor_prices(instance: Instance) -> Question:
    market = Market(instance)
    price, good = 2 * market.scale[1], market.at(market.good_prices.tolist())[0]
    high = market.at([price] * len(instance.demand))[0]
    if high >= good - 1e-6 * market.optimum:
        raise NoCase("High prices do no harm here, as the warehouses have no room to sell too much.")
    more, dearer, fewer = "It takes more nodes", "It may return a dearer plan", "It takes fewer nodes"
    return Question(
        f"Good prices, none above {number(market.good_prices.max())}, give the bound {number(good)}. Suppose "
        f"that a fault keeps every price at {number(price)}, at every node. What happens to the search?",
        more,
        "Push every price slider in section 4 to its top. Does the bound go above the optimum?",
        "Any prices give a true bound, so no better plan is ever pruned. But poor prices give a weak one: "
        f"here {number(high)}, against the optimum {number(market.optimum)}. Weak bounds prune few nodes.",
        [more, dearer, fewer],
        {
            dearer: "That needs a bound above the cost of some plan in the node, and no prices give one.",
            fewer: "High prices raise what demand pays, but they raise the warehouses' profits even more.",
        },
    )


def _lb1_or_lp(instance: Instance) -> Question:
    lb1, lp = lb1_at(make_node(instance)), lp_bound(instance, "paper")
    if not isclose(lb1, lp, rel_tol=1e-7):
        raise NoCase("Here a missing lane keeps a plant's mᵢ below total demand even at the root.")
    lower, same, higher = "The LP gives less", "They are equal", "The LP gives more"
    return Question(
        f"At the root the paper's LB₁ is {number(lb1)}. What does the LP relaxation of (P) give there, "
        f"with M at total demand, {number(instance.total_demand)}?",
        same,
        "In the LP, how far open will a warehouse be if it carries x units of its capacity Wⱼ?",
        "The LP opens each site no further than its flow needs, so it pays fixed costs by the unit, "
        f"just as LB₁ does, and gives {number(lp)} too. The paper gets this bound from one small "
        "transportation problem.",
        [lower, same, higher],
        {
            lower: "Further down the tree it can, when mᵢ falls below total demand. See section 7.",
            higher: "The LPs of the other two models can. Compare the top two bars in section 7.",
        },
    )


def _faster_computer(instance: Instance) -> Question:
    result, sites = solve(instance), len(instance.warehouses)
    mixed = round(result.cost)  # any number of the instance's own, so that other numbers ask another question
    every, doublings = 2 + mixed % 3, 10 - mixed % 5
    return Question(
        f"This network has {count(sites, 'warehouse')} and takes {count(result.nodes, 'node')}. "
        f"Suppose that the tree doubles with every {every} warehouses that you add, and that a node always "
        f"takes the same time. With a computer {2**doublings:,} times as fast, how many warehouses in all "
        "could you handle in the same time?",
        sites + every * doublings,
        f"How many doublings make {2**doublings:,}?",
        f"{2**doublings:,} is {doublings} doublings, which buy {every * doublings} more warehouses: "
        f"{sites + every * doublings} in all. A faster computer moves the wall only a little.",
        wrong={
            sites + doublings: f"Each doubling buys {every} warehouses.",
            every * doublings: f"That is how many you can add. We began with {sites}.",
            sites
            * 2**doublings: "That would be so if the work grew in step with the size. It doubles instead.",
        },
    )
