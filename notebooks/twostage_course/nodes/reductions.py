"""The two reductions, and how many nodes they save."""

from typing import Any

from twostage.algorithm.bounds import lb2
from twostage.algorithm.reductions import must_open
from twostage.algorithm.transport import Transport
from twostage.generator import generate
from twostage.instance import Instance
from twostage.solving import solve
from twostage.step import OpenTest
from twostage.text import listing, number
from twostage.views.scene import Area, Box, Line, Scene, Text
from twostage.views.widgets import Picture, menu, slider, stepper

from .compose import NodeLab, omega_tests, omegas, optimum


class ReductionOne(NodeLab):
    """Each undecided site's Ω against its fixed cost, in the solver's order."""

    def __init__(self, instance: Instance) -> None:
        self.kind = menu("Ω", [("exact", "exact"), ("Lagrangian", "lagrangian")])
        self.step = slider("Tests done", 1, 0, 1)
        super().__init__("Reduction I", instance, "Node 8 of the tree", self.kind, *stepper(self.step))

    def settle(self) -> None:
        self.step.max = max(len(self.node.undecided), 1)
        self.step.value = self.step.max

    def draw(self, scene: Scene, t1: Transport) -> str:
        tests, done = omega_tests(self.node, omega=self.kind.value), self.step.value
        scale = 290 / max(max(test.omega, test.site.fixed_cost) for test in tests)
        for row, test in enumerate(tests):
            y, site = 20 + 88 * row, test.site
            fate = "not tested yet" if row >= done else "✕ closed" if test.closed else "? stays undecided"
            scene.add(Text(460, y, f"{site}", 17, anchor="start", bold=True))
            scene.add(Text(872, y, fate, 17, "red" if "✕" in fate else "muted", "end"))
            bars = [(site.fixed_cost, "fixed cost", "orange"), (test.omega, "Ω =", "blue")]
            for at, (value, name, colour) in zip((y + 24, y + 46), bars[: 1 + (row < done)], strict=False):
                scene.add(Box(Area(460, at - 9, 1 + value * scale, 18), colour, radius=0))
                scene.add(Text(468 + value * scale, at, f"{name} {number(value)}", 16, colour, "start"))
        if not done:
            self.network(scene, t1)
            return f"T₁ ships for V₁ = {number(t1.value)}. Press Next to test the first undecided site."
        test = tests[done - 1]
        self.network(scene, t1, test.node, test.site)
        before, after = omegas(self.node)[test.site], test.omega
        fell = f" Its Ω was {number(before)} before a warehouse closed." * (after < before)
        left = f"{2 ** len(test.node.undecided)} of the node's {2 ** len(tests)}"
        return f"{test}{fell} That leaves {left} choices of sites."


class ReductionTwo(NodeLab):
    """What doing without each site must cost, against a Z̄ that slides."""

    def __init__(self, instance: Instance) -> None:
        self.best = slider("Best cost Z̄", 195, 90, 270)
        super().__init__("Reduction II", instance, "Node 8 of the tree", self.best)

    def draw(self, scene: Scene, t1: Transport) -> str:
        node, best, omega = self.node, self.best.value, omegas(self.node)
        bound, tests, after = sum(lb2(node, t1, omega)), [], node

        def x(cost: float) -> float:
            return 460 + 400 * min(cost / self.best.max, 1)

        scene.add(Text(min(x(best), 840), 12, f"Z̄ = {best}", 17, "green", bold=True))
        for row, site in enumerate(node.undecided):
            opened = bound < best and must_open(site, omega[site], bound, best)
            tests.append(OpenTest(node, site, omega[site], bound, best, opened))
            after = after.decide(site, True) if opened else after
            y, net = 48 + 82 * row, max(omega[site] - site.fixed_cost, 0)
            words = (
                f"Without {site}: {number(bound)} + {number(net)} = {number(bound + net)}"
                + "  ✓ open it" * opened
            )
            truth = f"The true cost without it is {number(optimum(node.decide(site, False)))}"
            scene.add(
                Text(460, y, words, 16, anchor="start", bold=opened),
                Box(Area(460, y + 13, x(bound) - 460, 20), "blue-soft", "blue", radius=0),
                Box(Area(x(bound), y + 13, x(bound + net) - x(bound), 20), "orange", radius=0),
                Line(((x(best), y + 9), (x(best), y + 37)), "green", 4),
                Text(460, y + 46, truth, 14, "muted", "start"),
            )
        self.network(scene, t1, after)
        if bound >= best:
            return (
                f"LB₂ = {number(bound)} cannot beat Z̄ = {best}, "
                "so the solver drops the whole node before Reduction II."
            )
        opened_sites = [test.site for test in tests if test.opened]
        nearest = max(tests, key=lambda test: test.omega - test.site.fixed_cost)
        return f"{nearest} In all, it opens {listing(opened_sites) if opened_sites else 'no site'}."


def worth(instance: Instance) -> Picture:
    """Nodes taken with parts of the method switched off."""
    networks = {"The course example": [instance]}
    for ratio in (1.5, 8):
        drawn = [generate(seed=seed, capacity_ratio=ratio, fixed_ratio=2) for seed in range(5)]
        networks[f"Capacity {ratio} × demand"] = drawn
    settings = {
        "The whole method": [],
        "No Reduction I": ["reduction_1"],
        "No Reduction II": ["reduction_2"],
        "No I, II or LB₂": ["reduction_1", "reduction_2", "lb2"],
        "No LB₁": ["lb1"],
    }
    scene, added = Scene(220, "Nodes taken with parts of the method switched off"), []
    scene.add(*(Text(4, 52 + 36 * row, name, 17, anchor="start") for row, name in enumerate(settings)))
    for column, (title, group) in enumerate(networks.items()):
        options: list[dict[str, Any]] = [dict.fromkeys(off, False) for off in settings.values()]
        nodes = [sum([solve(each, **option).nodes for each in group]) for option in options]
        x = 165 + 240 * column
        scene.add(Text(x, 16, title, 17, anchor="start", bold=True))
        for row, taken in enumerate(nodes):
            y, width = 52 + 36 * row, 170 * taken / max(nodes)
            scene.add(Box(Area(x, y - 11, width, 22), "orange" if row else "blue", radius=0))
            scene.add(Text(x + width + 6, y, number(taken), 16, anchor="start"))
        added.append(f"{nodes[3] / nodes[0] - 1:.0%}")
    return Picture(scene, f"Nodes taken. Doing without both reductions and LB₂ adds {listing(added)}.")
