"""Three greedy rules, a move at a time, and how often they find the optimum."""

from collections.abc import Callable, Iterator
from functools import cache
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
from twostage.views.widgets import Lab, Picture, View, menu, slider, stepper

from .plans import Sites, plan_for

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
    sites = frozenset(first_choice(make_node(instance)).open if may_open else instance.sites)
    while True:
        allowed = [site for site in instance.sites if (may_close if site in sites else may_open)]
        offers = {site: cost(sites ^ {site}) for site in allowed}
        yield sites, offers
        if min(offers.values(), default=inf) >= cost(sites):
            return
        sites ^= {min(offers, key=offers.__getitem__)}


def walks(instance: Instance) -> dict[str, list[Move]]:
    """Every rule's moves."""
    cost = cache(lambda sites: plan_for(instance, sites).cost)
    return {name: list(greedy(instance, cost, *rule)) for name, rule in RULES.items()}


class Greedy(Lab):
    """Step through a rule, and see every move that it weighs."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.best, self.walks = instance, solve(instance), walks(instance)
        self.rule = menu("Rule", list(RULES))
        self.move = slider("Moves made", 0, 0, len(self.walks[self.rule.value]) - 1)
        super().__init__("Greedy choice", [self.rule], stepper(self.move))

    def changed(self, control: Widget) -> None:
        if control is self.rule:
            self.move.value, self.move.max = 0, len(self.walks[self.rule.value]) - 1

    def view(self) -> View:
        walk, made = self.walks[self.rule.value], self.move.value
        sites, offers = walk[made]
        plan, scene = (
            plan_for(self.instance, sites),
            Scene(290, "A greedy rule's plan, and the moves on offer"),
        )
        (pick,) = sites ^ walk[made + 1][0] if made + 1 < len(walk) else (None,)
        scene.add(*Network(self.instance, Area(0, 0, 530, 290)).draw(state_of(sites), plan, focus=pick))
        moves = {site: f"{'Close' if site in sites else 'Open'} {site}" for site in offers}
        rows = [["Move", "Cost", "Change"]] + [
            [
                f"{'▶ ' * (site is pick)}{moves[site]}",
                number(cost),
                "+" * (cost > plan.cost) + number(cost - plan.cost),
            ]
            if cost < inf
            else [moves[site], "no plan", ""]
            for site, cost in offers.items()
        ]
        shade = {list(offers).index(pick) + 1: "orange-soft"} if pick else None
        trail = " → ".join(number(plan_for(self.instance, each).cost) for each, _ in walk[: made + 1])
        scene.add(*table(560, 0, rows, (160, 78, 80), size=17, shade=shade))
        scene.add(Text(566, 262, f"Cost: {trail}", 18, anchor="start", bold=True))
        now = f"After {count(made, 'move')}" if made else "At the start"
        now += f" the plan costs {number(plan.cost)}."
        if pick:
            return View(
                scene, f"{now} {moves[pick]} next: that saves most, {number(plan.cost - offers[pick])}."
            )
        now += " No move saves anything, so the rule stops.\n"
        if isclose(plan.cost, self.best.cost):
            return View(scene, now + "✓ This is the optimum, though the rule cannot tell.")
        best = set(self.best.open_sites)
        away = [
            f"{verb} {listing(site for site in self.instance.sites if site in group)}"
            for verb, group in (("open", best - sites), ("close", sites - best))
            if group
        ]
        return View(
            scene, f"{now}✕ The optimum is {number(self.best.cost)}. To get there: {'; '.join(away)}."
        )


def greedy_record(networks: int = 40, size: tuple[int, int, int] = (4, 8, 10)) -> Picture:
    """Each rule against the optimum, on the random networks of seeds 0, 1, 2, …"""
    excess: dict[str, list[float]] = {name: [] for name in RULES}
    for seed in range(networks):
        instance = generate(*size, seed=seed)
        best = solve(instance).cost
        for name, walk in walks(instance).items():
            excess[name].append(100 * (plan_for(instance, walk[-1][0]).cost / best - 1))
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
        f"{size[2]} "
        f"customers.\nThe rules miss the optimum (✕): {listing(said)}.",
    )
