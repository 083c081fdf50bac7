"""The four bounds of a node on one line, and each of them term by term."""

from itertools import accumulate
from math import inf
from typing import Any

from twostage.algorithm.lemmas import Sides
from twostage.checks import require
from twostage.instance import Instance
from twostage.node import Node
from twostage.text import number
from twostage.views.scene import Line, Scene, Text, dot, table, text_width
from twostage.views.widgets import slider, stepper, switch

from ..following import retune
from ..lemmas.common import is_course
from ..lemmas.search import falls
from .facts import best_bounds, itemised, optimum, reduced, t1_of
from .lab import NodeLab, Part, draw_advice, draw_network, without_t1
from .ready import FEASIBLE, LB1_WINS

NAMES = "LB₁", "LB₂", "UB₁", "UB₂"
LINE = 108  # the height of the line of bounds, with its labels


class BoundTerms(Part):
    """One bound added up in a table, while its running total moves along the line of all four."""

    needs_omega = False

    def __init__(self, stepped: bool = True) -> None:
        self.step, self.after = slider("Terms", 1, 1, 2), switch("After Reduction I", False)
        self._stepped, self.controls = stepped, [self.after, *stepper(self.step) * stepped]

    def height(self, instance: Instance) -> float:
        return LINE + max(276, 42 * max(instance.shape) + 24, 26 * (len(instance.sites) + 3) + 12)

    def fit(self, node: Node, name: str, new: bool) -> None:
        self._node, self._name = node, name
        if self._stepped:
            found = itemised(reduced(node) if self.after.value else node)
            most = len(found[name].terms) if name in found else 2
            at_end = (
                self.step.value == self.step.max
            )  # a finished sum stays finished, to compare with the last
            retune(self.step, most if at_end else 1 if new else self.step.value, 1, most)

    def changed(self, control: Any) -> None:
        if control is self.after:
            self.fit(self._node, self._name, new=False)

    def draw(self, scene: Scene, node: Node) -> str:
        node, name = reduced(node) if self.after.value else node, self._name
        found, true, level = itemised(node), optimum(node), scene.height - 52
        values = {each: bound.value for each, bound in found.items()}
        low, high = min(value for value in values.values() if value > -inf), max(values.values())

        reach = 428 - max(text_width(f"{each} = {number(value)}") for each, value in values.items())

        def x(cost: float) -> float:
            share = (2 * cost - low - high) / (max(high - low, high / 20) or 1)  # −1 at low, 1 at high
            return 440 + reach * min(max(0.9 * share, -1), 1)

        scene.add(Line(((20, level), (860, level)), "muted", 2), dot(x(true), level, 7, "ink"))
        scene.add(Text(x(true), level + 20, f"true optimum {number(true)}", 16, bold=True))
        if name not in found:
            advice = f"This node has no {name}. Choose LB₁ or UB₂, or open more sites."
            draw_advice(scene, node, advice, scene.height - LINE)
        else:
            draw_network(scene, node, found[name].flow, height=scene.height - LINE, shares=found[name].shares)
            terms = found[name].terms[: self.step.value if self._stepped else None]
            totals = list(accumulate(amount for _, amount in terms))
            rows = [[f"{name}, from {'CP′' if name in ('LB₁', 'UB₂') else 'T₁'}", "Adds", "So far"]]
            rows += [
                [words, number(n), number(total)] for (words, n), total in zip(terms, totals, strict=True)
            ]
            scene.add(*table(436, 6, rows, [274, 85, 85], shade={len(terms): "orange-soft"}))
            if len(terms) < len(found[name].terms):
                at, so_far = x(totals[-1]), number(totals[-1])
                mark = {440 - reach: "◀", 440 + reach: "▶"}.get(at, "▲")  # at either end it is off the scale
                scene.add(
                    Text(at - text_width(mark) / 2, level + 41, f"{mark} {so_far}", 16, "orange", "start")
                )
                _flags(scene, {each: (v, x(v)) for each, v in values.items() if each != name}, name, level)
                return (
                    f"{name}, term {len(terms)} of {len(found[name].terms)}: {so_far} so far. "
                    "Press Next to add the next term."
                )
        _flags(scene, {each: (value, x(value)) for each, value in values.items()}, name, level)
        lower, upper = best_bounds(node)
        said = f"{name} = {number(values[name])}. " if name in values else ""
        said += f"The true optimum {number(true)} lies between LB = {number(lower)} and UB = {number(upper)}."
        if not t1_of(node).feasible:
            return f"{said} {without_t1(node)} LB₁ and UB₂ need only CP′."
        lowers = _winner(Sides(values["LB₁"], max(values["LB₂"], -1)), "LB₁", "LB₂", "lower")  # not −∞
        return f"{said} {lowers} {_winner(Sides(values['UB₁'], values['UB₂']), 'UB₂', 'UB₁', 'upper')}"


def _flags(scene: Scene, flags: dict[str, tuple[float, float]], built: str, level: float) -> None:
    """Each bound's value at its place on the line. Of a pair, the better one flies the higher flag."""
    for kind, colour, side, anchor in (("LB", "blue", -1, "end"), ("UB", "green", 1, "start")):
        pair = sorted((name for name in flags if kind in name), key=lambda name: side * flags[name][0])
        for name, y in zip(pair, (level - 40, level - 19), strict=False):
            value, x = flags[name]
            scene.add(Line(((x, level), (x, y - 8)), colour, 3))
            scene.add(Text(x + 6 * side, y, f"{name} = {number(value)}", 16, colour, anchor, name == built))


def _winner(sides: Sides, if_left: str, if_right: str, word: str) -> str:
    if sides.holds and not falls(sides):
        return f"The {word} bounds tie."
    return f"{if_left if sides.holds else if_right} is the better {word} bound."


class Bounds(NodeLab):
    """The four bounds of a node, one of them term by term."""

    def __init__(self, instance: Instance, bound: str = "LB₁") -> None:
        require(bound in NAMES, "bound", bound, '"LB₁", "LB₂", "UB₁" or "UB₂"')
        start = LB1_WINS if is_course(instance) else FEASIBLE
        parts = dict.fromkeys(NAMES, BoundTerms())
        super().__init__("The four bounds", instance, parts, start, "Build", bound)
