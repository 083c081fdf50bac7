"""The two reductions."""

import math
from typing import Any

from twostage.algorithm.lemmas import Sides
from twostage.algorithm.reductions import must_open
from twostage.instance import Instance
from twostage.node import Node
from twostage.step import OpenTest
from twostage.text import listing, number
from twostage.views.scene import Area, Box, Line, Scene, Text, text_width
from twostage.views.widgets import menu, slider, stepper

from ..following import retune
from ..lemmas.common import amount_slider, round_step, short
from ..lemmas.search import falls
from .facts import best_bounds, itemised, omega_tests, omegas, optimum, reduced, t1_of
from .lab import NodeLab, Part, draw_advice, draw_network

ROW = 68  # the height of one site's test


class Closing(Part):
    """Each undecided site's Ω against its fixed cost, in the solver's order."""

    def __init__(self, stepped: bool = True) -> None:
        self.kind = menu("Ω", [("exact", "exact"), ("Lagrangian", "lagrangian")])
        self.step = slider("Tests done", 0, 0, 1)
        self._stepped, self.controls = stepped, [self.kind, *stepper(self.step) * stepped]

    def height(self, instance: Instance) -> float:
        return ROW * (len(instance.sites) - 2) + 8

    def fit(self, node: Node, name: str, new: bool) -> None:
        most = max(len(node.undecided), 1)
        retune(
            self.step, 0 if new else most if self.step.value == self.step.max else self.step.value, 0, most
        )

    def draw(self, scene: Scene, node: Node) -> str:
        t1, tests = t1_of(node), omega_tests(node, self.kind.value)
        done = self.step.value if self._stepped else len(tests)
        amounts = [amount for test in tests for amount in (test.omega, test.site.fixed_cost)]
        top = max(amount for amount in amounts if amount < math.inf) or 1
        for row, test in enumerate(tests):
            y, site = 16 + min(88, (scene.height - 8) / len(tests)) * row, test.site
            fate = "not tested yet" if row >= done else "✕ closed" if test.closed else "? stays undecided"
            scene.add(Text(450, y, short(site, 240, 17), 17, anchor="start", bold=True))
            scene.add(Text(874, y, fate, 17, "red" if "✕" in fate else "muted", "end"))
            omega = f"Ω = {number(test.omega)}" + ", with the hat" * (site.kind == "warehouse")
            bars = [
                (site.fixed_cost, f"fixed cost {number(site.fixed_cost)}", "orange"),
                (test.omega, omega, "blue"),
            ]
            for at, (value, words, colour) in zip((y + 20, y + 39), bars[: 1 + (row < done)], strict=False):
                width = 205 * min(value / top, 1.1)
                scene.add(Box(Area(450, at - 8, 1 + width, 16), colour, radius=0))
                scene.add(Text(458 + width, at, words, 15, colour, "start"))
        start = f"T₁ ships for V₁ = {number(t1.value)}."
        if not done:
            draw_network(scene, node, t1)
            return f"{start} Press Next to test the first undecided site."
        test = tests[done - 1]
        draw_network(scene, test.node, t1, test.site if self._stepped else None)
        left = (
            f"That leaves {2 ** len(test.node.undecided)} of the node's {2 ** len(tests)} choices of sites."
        )
        if not self._stepped:
            closed = [each.site for each in tests if each.closed]
            rule = "A site whose Ω is less than its fixed cost cannot pay."
            return f"{start} {rule} Reduction I closes {listing(closed) if closed else 'no site'}. {left}"
        before = omegas(node)[test.site]
        fell = f" Its Ω was {number(before)} before a warehouse closed." * (test.omega < before * (1 - 1e-9))
        return f"{test}{fell} {left}"


def open_tests(node: Node, best: float) -> list[OpenTest]:
    """Reduction II on a node that Reduction I is done with. Each test holds the node as it then stands."""
    t1, bound, omega, tests = t1_of(node), itemised(node)["LB₂"].value, omegas(node), []
    for site in node.undecided:
        if opened := bound < best and must_open(site, omega[site], bound, best, t1):
            node = node.decide(site, True)
        tests.append(OpenTest(node, site, omega[site], bound, best, opened))
    return tests


class Opening(Part):
    """What doing without each site must cost, against a Z̄ that slides."""

    def __init__(self) -> None:
        self.slider = amount_slider("Best cost Z̄")
        self.controls = [self.slider]
        self.best = self._shown = 0.0
        self._given_for: Instance | None = None
        self._instance: Instance

    def give(self, instance: Instance, best: float) -> None:
        """Hold Z̄ at this for as long as the numbers last. Until then it is the node's own UB."""
        self._given_for, self.best = instance, best

    def height(self, instance: Instance) -> float:
        return 62 * (len(instance.sites) - 2) + 56

    def fit(self, node: Node, name: str, new: bool) -> None:
        self._instance = node.instance
        if not t1_of(node).feasible:
            return
        found = itemised(node := reduced(node))
        if self._given_for is not node.instance:
            self.best = best_bounds(node)[1]
        marks = [mark for mark in (found["LB₂"].value, found["UB₁"].value, self.best) if math.isfinite(mark)]
        low, high = max(min(marks), 0), max(marks)
        step = round_step(max(high - low, high / 5) or 20)
        self._shown = value = min(self.best, high)  # the steps are counted from here, so none can move it
        below = min(math.ceil((value - low) / step) + 5, math.floor(value / step))
        retune(
            self.slider,
            value,
            value - below * step,
            value + (math.ceil((high - value) / step) + 5) * step,
            step,
        )

    def changed(self, control: Any) -> None:
        if (
            abs(self.slider.value - self._shown) > self.slider.step / 10
        ):  # a browser may round what it is sent
            self._shown = self.slider.value
            self.give(self._instance, self._shown)

    def draw(self, scene: Scene, node: Node) -> str:
        whole, node, best = node, reduced(node), self.best
        closed = [site for site in whole.undecided if site not in node.undecided]
        start = f"Reduction I has closed {listing(closed)}. " * bool(closed)
        tests, bound = open_tests(node, best), itemised(node)["LB₂"].value
        if not tests or bound == -math.inf:
            draw_advice(scene, node, "Click a site, or choose another node.")
            why = "a plant's Ω is ∞, so LB₂ is −∞" if tests else "no site is left undecided"
            return f"{start}Reduction II can open nothing: {why}."
        draw_network(scene, tests[-1].node, t1_of(node))
        self._bars(scene, node, tests)
        note = f"Bars start at {number(round(self.slider.min, 6))}. {start}"
        scene.add(Text(450, scene.height - 10, short(note, 425, 14), 14, "muted", "start"))
        if not falls(Sides(best, bound)):
            return f"LB₂ = {number(bound)} cannot beat Z̄ = {number(best)}, so the whole node is pruned."
        opened = [test.site for test in tests if test.opened]
        nearest = max(tests, key=lambda test: test.omega - test.site.fixed_cost)
        said = f"{nearest} In all, it opens {listing(opened) if opened else 'no site'}."
        lower, upper = best_bounds(node)
        if opened and falls(Sides(optimum(tests[-1].node), true := optimum(node))):
            return f"{said} That throws away the node's cheapest plan, {number(true)}, which cannot beat Z̄."
        if not falls(Sides(min(best, upper), lower)):
            return f"{said} The solver would not get this far: LB = {number(lower)} prunes the node."
        if falls(Sides(best, upper)):
            return f"{said} The solver would first lower Z̄ to this node's UB, {number(upper)}."
        return said

    def _bars(self, scene: Scene, node: Node, tests: list[OpenTest]) -> None:
        low, high, bound, best = self.slider.min, self.slider.max, tests[0].lb2, self.best

        def x(cost: float) -> float:
            return 450 + 420 * min(max((cost - low) / (high - low), 0), 1)

        label = f"Z̄ = {number(best)}"
        half = text_width(label, 17) / 2 + 6
        scene.add(Text(min(max(x(best), 444 + half), 880 - half), 12, label, 17, "green", bold=True))
        for row, test in enumerate(tests):
            y = 40 + min(82, (scene.height - 56) / len(tests)) * row
            site, net = test.site, max(test.omega - test.site.fixed_cost, 0)
            words = f"Without {short(site, 90)}: {number(bound)} + {number(net)} = {number(bound + net)}"
            without = optimum(node.decide(site, False))
            scene.add(
                Text(450, y, words, 16, anchor="start", bold=test.opened),
                Box(Area(450, y + 11, x(bound) - 450, 18), "blue-soft", "blue", radius=0),
                Box(Area(x(bound), y + 11, x(bound + net) - x(bound), 18), "orange", radius=0),
                Line(((x(best), y + 8), (x(best), y + 32)), "green", 4),
                Text(450, y + 41, f"The true cost without it is {number(without)}", 14, "muted", "start"),
                Text(874, y + 41, "✓ open it" * test.opened, 16, "green", "end", bold=True),
            )


class ReductionOne(NodeLab):
    """Reduction I, one test at a time."""

    def __init__(self, instance: Instance) -> None:
        super().__init__("Reduction I", instance, {"Reduction I": Closing()})


class ReductionTwo(NodeLab):
    """Reduction II, against a Z̄ that slides."""

    def __init__(self, instance: Instance) -> None:
        super().__init__("Reduction II", instance, {"Reduction II": Opening()})
