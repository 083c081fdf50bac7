"""Is a student's bound valid? The check looks for the smallest node at which it is not."""

from collections.abc import Callable, Iterable
from functools import partial
from statistics import fmean

from twostage.node import Node
from twostage.text import listing, number

from .calling import Fault, Part, decided
from .cases import cheapest_plan, differ, exceeds, least_cost, small_nodes
from .shipping import ship


def free_bound(node: Node) -> float:
    """F, plus the shipping when undecided sites are free."""
    return node.fixed_cost + ship(node.instance, node.open + node.undecided).value


def as_plan(node: Node) -> float:
    """That shipping, with every undecided site that it uses paid in full. This is no lower bound."""
    used = ship(node.instance, node.open + node.undecided).used
    return free_bound(node) + sum(site.fixed_cost for site in node.undecided if site in used)


def _charging_open_sites(node: Node) -> float:
    sites = node.open + node.undecided
    return node.fixed_cost + ship(node.instance, sites, {s: s.fixed_cost / s.capacity for s in sites}).value


def _weakened(with_f: bool, with_closed: bool, charged: bool, node: Node) -> float:
    sites = node.instance.sites if with_closed else node.open + node.undecided
    charges = {site: site.fixed_cost / site.capacity for site in node.undecided if charged}
    return node.fixed_cost * with_f + ship(node.instance, sites, charges).value


Mistakes = Iterable[tuple[str, Callable[[Node], float]]]
NO_F = "You leave out F: add node.fixed_cost."
CLOSED_TOO = "You ship through closed sites too: give ship node.open + node.undecided."
WEAKNESSES: Mistakes = [
    (cause, partial(_weakened, NO_F not in cause, CLOSED_TOO in cause, charged))
    for cause in (NO_F, CLOSED_TOO, f"{NO_F} {CLOSED_TOO}")
    for charged in (False, True)
]
MISTAKES: dict[str, Callable[[Node], float]] = {
    "You ship through the open sites alone, but an undecided site may offer a cheaper route.": lambda node: (
        node.fixed_cost + ship(node.instance, node.open).value
    ),
    "You pay for every undecided site, but a plan may leave some closed.": lambda node: (
        free_bound(node) + sum(site.fixed_cost for site in node.undecided)
    ),
    "That is the cost of one plan, and so an upper bound: another plan may be cheaper.": as_plan,
    "You charge the open sites by the unit, though F has paid for them already.": _charging_open_sites,
}


def check_bound(function: Callable[[Node], float], seed: int = 0) -> str:
    """It must be valid, and say more than F does. One that is weaker than exercise 7.1's is told so."""
    bound, nodes = Part("bound", function), small_nodes(seed)
    values = [valid_value(bound, node, seed) for node in nodes]
    if not any(exceeds(value, node.fixed_cost) for value, node in zip(values, nodes, strict=True)):
        raise Fault("Your bound is valid, but it is never above F, which the plain loop has already.")
    pairs = [
        (max(v, 0), n.fixed_cost, least_cost(n)) for v, n in zip(values, nodes, strict=True) if n.undecided
    ]
    yours, plain = (fmean(pair[which] / pair[2] for pair in pairs) for which in (0, 1))
    return (
        f"Your bound holds at all {len(nodes):,} nodes tried. While sites are undecided, it reaches "
        f"{yours:.0%} of the node's true optimum on average. F alone reaches {plain:.0%}."
        f"{_shortfall(bound, nodes, values, seed)}"
    )


def _shortfall(bound: Part, nodes: list[Node], values: list[float], seed: int) -> str:
    for node, value in zip(nodes, values, strict=True):
        if exceeds(least_cost(node), value) and exceeds(asked := free_bound(node), value):
            return (
                f" But it is weaker than exercise 7.1 asks. With {decided(node)}, it says {number(value)}, "
                f"where F plus the shipping is {number(asked)}. "
                f"{_likely_mistake(bound, node, seed, WEAKNESSES)}"
            ).rstrip()
    return ""


def valid_value(bound: Part, node: Node, seed: int = 0) -> float:
    """The bound at this node, unless the node holds a plan that costs less."""
    value = bound.number(node, node=node)
    if not exceeds(value, least_cost(node)):
        return value
    plan = cheapest_plan(node)
    fixed = sum(site.fixed_cost for site in plan.open_sites)
    raise Fault(
        f"Your bound is too high. With {decided(node)}, it says {number(value)}. But that node holds a plan "
        f"that opens {listing(plan.open_sites)} and costs {number(plan.cost)} ({number(fixed)} fixed + "
        f"{number(plan.cost - fixed)} shipping), so the search could prune the optimum. "
        f"{_likely_mistake(bound, node, seed, MISTAKES.items())}".strip(),
        node,
        plan,
    )


def _likely_mistake(bound: Part, shown: Node, seed: int, known: Mistakes) -> str:
    """The known mistake that gives the student's number at the node shown, and at a sample of others."""
    nodes = [shown, *small_nodes(seed)[::37]]
    values = [bound.number(node, node=node) for node in nodes]
    for sentence, mistaken in known:
        if not any(differ(value, mistaken(node)) for value, node in zip(values, nodes, strict=True)):
            return sentence
    return ""
