"""Three greedy rules, a move at a time, and how often they find the optimum."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from math import inf, isclose

from ipywidgets import Widget

from twostage.algorithm.bounds import first_choice
from twostage.generator import generate
from twostage.instance import Instance, Site
from twostage.node import make_node
from twostage.solving import solve
from twostage.text import count, listing, number
from twostage.views.network import Network, state_of
from twostage.views.scene import Area, Box, Scene, Text, table
from twostage.views.widgets import Picture, View, menu, slider, stepper

from ..following import Follower, retune
from .grid import within
from .plans import SMALL, Sites, best_sites, cost_of, in_order, plan_for

Move = tuple[Sites, dict[Site, float]]  # the open sites, and the cost after each move on offer
RULES = {  # name: whether it may open a site, and whether it may close one
    "Drop: start with every site, and only close": (False, True),
    "Add: start with the cheapest sites, and only open": (True, False),
    "Both: start with the cheapest sites, open or close": (True, True),
}


def greedy(
    instance: Instance, cost: Callable[[Sites], float], may_open: bool, may_close: bool
) -> Iterator[Move]:
    """Make the move that saves most, until no move saves anything."""
    sites = cheapest_sites(instance, cost) if may_open else frozenset(instance.sites)
    while True:
        allowed = [site for site in instance.sites if (may_close if site in sites else may_open)]
        offers = {site: cost(sites ^ {site}) for site in allowed}
        yield sites, offers
        if min(offers.values(), default=inf) >= cost(sites) * (1 - 1e-9):
            return
        sites ^= {min(offers, key=offers.__getitem__)}


def cheapest_sites(instance: Instance, cost: Callable[[Sites], float]) -> Sites:
    """The paper's first solution (§5.2). If missing lanes leave it with no plan, the next cheapest too."""
    sites = frozenset(first_choice(make_node(instance)).open)
    for site in sorted(instance.sites, key=lambda site: site.fixed_cost):
        sites |= {site} if cost(sites) == inf else set()
    return sites


def walks(instance: Instance) -> dict[str, list[Move]]:
    """Every rule's moves."""
    cost = cache(partial(cost_of, instance))
    return {name: list(greedy(instance, cost, *rule)) for name, rule in RULES.items()}


class Greedy(Follower):
    """Step through a rule, and see every move that it weighs."""

    largest = SMALL

    def __init__(self, instance: Instance) -> None:
        self.rule, self.move = menu("Rule", list(RULES)), slider("Moves made", 0, 0, 1)
        super().__init__("Greedy choice", instance, [self.rule], stepper(self.move))

    def fit(self) -> None:
        self.walks = walks(self.instance)
        self.changed(self.rule)

    def changed(self, control: Widget) -> None:
        if control is self.rule:
            retune(self.move, 0, 0, len(self.walks[self.rule.value]) - 1)

    def draw(self) -> View:
        instance, walk, made = self.instance, self.walks[self.rule.value], self.move.value
        sites, offers = walk[made]
        plan, height = plan_for(instance, sites), max(290, 72 + 27 * len(instance.sites))
        (pick,) = sites ^ walk[made + 1][0] if made + 1 < len(walk) else (None,)
        scene = Scene(height, "A greedy rule's plan, and the moves on offer")
        scene.add(*Network(instance, Area(0, 0, 530, height)).draw(state_of(sites), plan, focus=pick))
        moves = {site: f"{'Close' if site in sites else 'Open'} {site}" for site in offers}
        rows = [["Move", "Cost", "Change"]]
        for site, cost in offers.items():
            change = number(cost - plan.cost)
            numbers = number(cost), change if change[0] == "−" or change == "0" else f"+{change}"
            rows.append(
                [f"{'▶ ' * (site is pick)}{moves[site]}", *(numbers if cost < inf else ("no plan", ""))]
            )
        shade = {list(offers).index(pick) + 1: "orange-soft"} if pick else None
        trail = " → ".join(number(cost_of(instance, each)) for each, _ in walk[: made + 1][-4:])
        scene.add(*table(545, 0, rows, (165, 85, 84), size=16, shade=shade))
        trail = f"Cost: {'… ' * (made > 3)}{trail}"
        scene.add(within(Text(551, height - 22, trail, 18, anchor="start", bold=True), 326))
        now = f"After {count(made, 'move')}" if made else "At the start"
        now += f" the plan costs {number(plan.cost)}."
        if pick:
            saving = number(plan.cost - offers[pick])
            return View(scene, f"{now} {moves[pick]} next: that saves most, {saving}.")
        return View(scene, f"{now} No move saves anything, so the rule stops.\n{self._verdict(sites)}")

    def _verdict(self, sites: Sites) -> str:
        best = best_sites(self.instance)
        if isclose(cost_of(self.instance, sites), optimum := cost_of(self.instance, best)):
            return "✓ This is the optimum, though the rule cannot tell."
        away = [
            f"{verb} {listing(in_order(self.instance, group))}"
            for verb, group in (("open", best - sites), ("close", sites - best))
            if group
        ]
        return f"✕ The optimum is {number(optimum)}. To get there: {'; '.join(away)}."


@cache
def _excess(seed: int, size: tuple[int, int, int]) -> dict[str, float]:
    """By what percentage each rule's plan is too dear, on one random network."""
    instance = generate(*size, seed=seed)
    best = solve(instance).cost
    return {name: 100 * (cost_of(instance, walk[-1][0]) / best - 1) for name, walk in walks(instance).items()}


def greedy_record(networks: int = 40, size: tuple[int, int, int] = (4, 8, 10)) -> Picture:
    """Each rule against the optimum, on the random networks of seeds 0, 1, 2, …"""
    excess = {name: [_excess(seed, size)[name] for seed in range(networks)] for name in RULES}
    scene, pitch, said = Scene(162, "Where each greedy rule finds the optimum"), 876 / networks, []
    for row, (name, gaps) in enumerate(excess.items()):
        y, missed = 54 * row, [gap > 1e-9 for gap in gaps]
        scene.add(Text(2, y + 13, name, 16, anchor="start"))
        scene.add(Text(876, y + 13, f"at worst {number(max(gaps), 1)}% too dear", 16, "muted", "end"))
        for n, miss in enumerate(missed):
            scene.add(Box(Area(2 + n * pitch, y + 26, pitch - 2, 22), "red-soft" if miss else "green-soft"))
            scene.add(
                Text(1 + (n + 0.5) * pitch, y + 37, "✕" if miss else "✓", 14, "red" if miss else "green")
            )
        said.append(f"{name.partition(':')[0]} in {sum(missed)}")
    return Picture(
        scene,
        f"{networks} random networks, one to a column, with {size[0]} plants, {size[1]} warehouses and "
        f"{size[2]} customers.\nThe rules miss the optimum (✕): {listing(said)}.",
    )
