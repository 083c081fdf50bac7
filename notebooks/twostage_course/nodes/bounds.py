"""The four bounds of a node on one line, and each of them term by term."""

from itertools import accumulate

from twostage.algorithm import bounds
from twostage.algorithm.rules import Choice
from twostage.algorithm.transport import Transport, transport
from twostage.instance import Instance
from twostage.node import Node
from twostage.text import number
from twostage.views.scene import Line, Scene, Text, dot, table
from twostage.views.widgets import menu, slider, stepper

from .compose import NodeLab, omegas, optimum

Term = tuple[str, float]


def itemised(node: Node) -> dict[str, tuple[float, list[Term]]]:
    """Each bound that the node has, before any reduction: its value and its terms."""
    t1, relaxed = transport(node.instance, node.open_plants, node.open_warehouses), bounds.relaxation(node)
    if not relaxed.feasible:
        return {}
    fixed, ub2 = ("F, the open sites' fixed costs", node.fixed_cost), bounds.ub2(node, relaxed)
    start = [fixed, ("The flow at true unit costs", ub2[1])]
    used = {
        site: units for site in node.undecided if (units := Choice(node, 0, relaxation=relaxed).shipped(site))
    }
    shares = []
    for site, units in used.items():
        most = bounds.most_shipped(node, site, t1.supply) if site.kind == "plant" else site.capacity
        words = f"{site}: {number(units)}/{number(most)} of {number(site.fixed_cost)}"
        shares.append((words, site.fixed_cost * units / most))
    found = {
        "LB₁": (sum(bounds.lb1(node, relaxed)), start + shares),
        "UB₂": (sum(ub2), start + [(f"{site}: its whole fixed cost", site.fixed_cost) for site in used]),
    }
    if t1.feasible:
        omega, start = omegas(node), [fixed, ("V₁, the open sites' freight", t1.value)]
        nets = [
            (
                f"{site}: (Ω {number(saved)} − cost {number(site.fixed_cost)})⁺",
                min(site.fixed_cost - saved, 0),
            )
            for site, saved in omega.items()
        ]
        found["LB₂"] = sum(bounds.lb2(node, t1, omega)), start + nets
        found["UB₁"] = sum(bounds.ub1(node, t1)), start
    return found


class Bounds(NodeLab):
    """One bound added up in a table, while its running total moves along the line of all four."""

    height, network_height, needs_t1 = 384, 276, False

    def __init__(self, instance: Instance, bound: str = "LB₁") -> None:
        self.bound, self.step = (
            menu("Build", ["LB₁", "LB₂", "UB₁", "UB₂"], value=bound),
            slider("Terms", 1, 1, 2),
        )
        super().__init__("The four bounds", instance, "LB₁ wins", self.bound, *stepper(self.step))

    def settle(self) -> None:
        self.found = itemised(self.node)
        self.step.max = len(self.found[self.bound.value][1]) if self.bound.value in self.found else 2
        self.step.value = self.step.max

    def draw(self, scene: Scene, t1: Transport) -> str:
        name, true = self.bound.value, optimum(self.node)
        values = {each: value for each, (value, _) in self.found.items()}
        low, high = min(values.values()), max(values.values())

        def x(cost: float) -> float:
            return min(max(440 + 620 * (cost - (low + high) / 2) / max(high - low, 10), 70), 810)

        scene.add(Line(((20, 332), (860, 332)), "muted", 2))
        for kind, colour, side, anchor in (("LB", "blue", -1, "end"), ("UB", "green", 1, "start")):
            pair = sorted((each for each in values if kind in each), key=lambda each: side * values[each])
            for each, y in zip(pair, (292, 313), strict=False):  # the better one flies the higher flag
                at = x(values[each])
                scene.add(Line(((at, 332), (at, y - 8)), colour, 3))
                scene.add(
                    Text(
                        at + 6 * side, y, f"{each} = {number(values[each])}", 16, colour, anchor, each == name
                    )
                )
        scene.add(
            dot(x(true), 332, 7, "ink"), Text(x(true), 352, f"true optimum {number(true)}", 16, bold=True)
        )
        said = ""
        if name in values:
            terms = self.found[name][1][: self.step.value]
            totals = list(accumulate(amount for _, amount in terms))
            rows = [
                [words, number(amount), number(total)]
                for (words, amount), total in zip(terms, totals, strict=True)
            ]
            flows = "CP′" if name in ("LB₁", "UB₂") else "T₁"
            self.network(scene, t1 if flows == "T₁" else bounds.relaxation(self.node))
            header = [f"{name}, from the flows of {flows}", "Adds", "So far"]
            scene.add(*table(445, 6, [header, *rows], [275, 75, 80], shade={len(rows): "orange-soft"}))
            at = x(totals[-1])
            said = f"{name}, term {len(terms)} of {self.step.max}: {number(totals[-1])} so far. "
            mark = {70: "◀", 810: "▶"}.get(round(at), "▲")  # at either end it is off the scale
            scene.add(Text(at, 373, mark, 16, "orange"))
            scene.add(Text(at + 12, 373, number(totals[-1]), 16, "orange", "start", bold=True))
        else:
            self.nothing(scene, f"This node has no {name}. Build LB₁ or UB₂, or open more sites.")
        lower, upper = max(values["LB₁"], values.get("LB₂", 0)), min(values["UB₂"], values.get("UB₁", high))
        said += f"The true optimum {number(true)} lies between LB = {number(lower)} and UB = {number(upper)}."
        if not t1.feasible:
            return f"{said} {self.missing()} LB₁ and UB₂ need only CP′."
        return f"{said} {_winner(values, 'LB', lower, 'lower')} {_winner(values, 'UB', upper, 'upper')}"


def _winner(values: dict[str, float], kind: str, best: float, word: str) -> str:
    names = [name for name in values if kind in name and abs(values[name] - best) < 1e-9]
    return f"{names[0]} is the better {word} bound." if len(names) == 1 else f"The {word} bounds tie."
