"""A node as a set of plans."""

from twostage.instance import Instance, Site
from twostage.node import Node
from twostage.text import count, number
from twostage.views.chart import Chart
from twostage.views.scene import Area, Scene, Text, dot

from ..lemmas.claims import shipped
from ..lemmas.search import openings
from .facts import t1_of
from .lab import NodeLab, Part, draw_network, without_t1


class Plans(Part):
    """Every feasible plan by its cost, with those of the node picked out."""

    needs_omega = False
    _instance: Instance | None = None
    _plans: list[tuple[float, set[Site]]]

    def fit(self, node: Node, name: str, new: bool) -> None:
        if (instance := node.instance) is not self._instance:
            plans = [
                (sum(site.fixed_cost for site in a + b) + shipped(instance, a, b).value, {*a, *b})
                for a, b in openings(instance)
            ]
            self._instance, self._plans = instance, sorted(plans, key=lambda plan: plan[0])

    def draw(self, scene: Scene, node: Node) -> str:
        plans, t1 = self._plans, t1_of(node)
        draw_network(scene, node, t1)
        low, high = plans[0][0], plans[-1][0]
        margin, labels = 0.06 * (high - low or high), ("All feasible plans, cheapest first", "Total cost")
        area = Area(450, 0, 430, scene.height - 30)
        chart = Chart(scene, area, (0, len(plans) + 1), (low - margin, high + margin), *labels)
        opened, closed, inside = set(node.open), node.closed, []
        for rank, (cost, sites) in enumerate(plans, 1):
            if opened <= sites and sites.isdisjoint(closed):
                inside.append((rank, cost))
            else:
                scene.add(dot(*chart.at(rank, cost), 2, "muted"))
        scene.add(*(dot(*chart.at(*plan), 5.5, "blue", "paper") for plan in inside[::-1]))
        scene.add(Text(670, scene.height - 14, "Large dots are the plans in this node.", 16, "blue"))
        said = f"The node holds {count(len(inside), 'feasible plan')}"
        said += f", and its true optimum is {number(inside[0][1])}.\n"
        if not t1.feasible:
            return said + without_t1(node)
        return f"{said}Open sites cost F = {number(node.fixed_cost)} and ship for V₁ = {number(t1.value)}."


class Compose(NodeLab):
    """A node as a set of plans."""

    def __init__(self, instance: Instance) -> None:
        super().__init__("A node is a set of plans", instance, {"Plans": Plans()})
