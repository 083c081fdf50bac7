"""A node that the student composes by clicking. Every widget of the lesson is built on it."""

from itertools import islice
from math import inf
from typing import Any

from twostage.algorithm.transport import Transport, transport, why_infeasible
from twostage.instance import Instance, Site
from twostage.methods.enumeration import subsets
from twostage.node import Node, make_node
from twostage.solving import solve, steps
from twostage.step import OmegaTest
from twostage.text import count, number
from twostage.views.chart import Chart
from twostage.views.network import Network, clicked_site
from twostage.views.scene import Area, Scene, Text, dot, paragraph
from twostage.views.widgets import Lab, View, menu

NODES = {  # name: open, closed
    "The root": ([], []),
    "Short of capacity": (["Ulsan", "Daejeon"], []),
    "No plan at all": (["Ulsan"], ["Daejeon", "Daegu"]),
    "A dear plant": (["Yeosu", "Daejeon", "Jeonju"], []),
    "Node 8 of the tree": (["Ulsan", "Daejeon", "Daegu"], []),
    "LB₁ wins": (["Incheon", "Daejeon", "Jeonju"], []),
    "LB₂ wins": (["Incheon", "Wonju", "Daegu", "Jeonju"], ["Ulsan"]),
}
OWN = "Your own"


def optimum(node: Node) -> float:
    """The cost of the node's cheapest plan, or ∞."""
    return solve(node.instance, force=node.decisions).cost


def omega_tests(node: Node, **options: Any) -> list[OmegaTest]:
    """The solver's first pass of Reduction I over a node whose T₁ is feasible."""
    every = steps(node.instance, force=node.decisions, node_limit=1, **options)
    return list(islice((step for step in every if isinstance(step, OmegaTest)), len(node.undecided)))


def omegas(node: Node) -> dict[Site, float]:
    """Ω of each undecided site, before any of them is closed."""
    return {test.site: test.omega for test in omega_tests(node, reduction_1=False)}


class NodeLab(Lab):
    """The network on the left, where a click takes a site from undecided to open to closed."""

    height, network_height, needs_t1 = 370, 370, True

    def __init__(self, title: str, instance: Instance, start: str, *controls: Any) -> None:
        self.instance, self.node = instance, make_node(instance, *NODES[start])
        self.preset = menu("Node", [*NODES, OWN], value=start)
        self.settle()
        super().__init__(title, [self.preset, *controls])

    def settle(self) -> None:
        """The node or a menu has changed. Override this to fit a slider to it."""

    def draw(self, scene: Scene, t1: Transport) -> str:
        """Draw the network and this widget's own picture. Returns the caption."""
        raise NotImplementedError

    def changed(self, control: Any) -> None:
        if control is self.preset and control.value != OWN:
            self.node = make_node(self.instance, *NODES[control.value])
        if control.has_trait("options"):
            self.settle()

    def click(self, key: str) -> None:
        site, states = clicked_site(self.instance, key), self.node.decisions
        before = states.pop(site, None)
        if before is not False:
            states[site] = before is None
        opened, closed = ([s for s in states if states[s] == now] for now in (True, False))
        self.node = make_node(self.instance, opened, closed)
        self.preset.value = OWN
        self.settle()

    def network(
        self, scene: Scene, flow: Transport | None, node: Node | None = None, focus: Site | None = None
    ) -> None:
        """Draw the node, or what a reduction has made of it."""
        network = Network(self.instance, Area(0, 0, 420, self.network_height))
        flow = flow if flow and flow.feasible else None
        scene.add(*network.draw((node or self.node).state, flow, focus=focus, clickable=True))

    def nothing(self, scene: Scene, advice: str = "Click a site, or choose another node.") -> None:
        """Draw the network, and advice where the widget's own picture would be."""
        self.network(scene, None)
        scene.add(*paragraph(480, 150, advice, 380, 18, "muted"))

    def view(self) -> View:
        node, scene = self.node, Scene(self.height, self.title)
        t1 = transport(self.instance, node.open_plants, node.open_warehouses)
        if why := why_infeasible(self.instance, *node.not_closed):
            self.nothing(scene, "Click a closed site to make it undecided.")
            said = "The node holds no plan, so it needs no bound: the solver drops it."
            return View(scene, f"Even with every undecided site open, demand cannot be met: {why}. {said}")
        if self.needs_t1 and not t1.feasible:
            self.nothing(scene, "Click undecided sites to open them, until the open ones can meet demand.")
            return View(scene, self.missing())
        if self.needs_t1 and not node.undecided:
            self.nothing(scene)
            return View(scene, "Every site is decided, so none has an Ω.")
        return View(scene, self.draw(scene, t1))

    def missing(self) -> str:
        """What a node lacks while T₁ is infeasible, and why."""
        why = why_infeasible(self.instance, self.node.open_plants, self.node.open_warehouses)
        return f"T₁ is infeasible: {why}. With no V₁ to save from, there is no Ω, reduction, LB₂ or UB₁."


class Compose(NodeLab):
    """A node as a set of plans."""

    needs_t1 = False

    def __init__(self, instance: Instance) -> None:
        plans = (make_node(instance, sites) for sites in subsets(instance.sites))
        flows = ((plan, transport(instance, plan.open_plants, plan.open_warehouses)) for plan in plans)
        costs = [(plan.fixed_cost + flow.value, set(plan.open)) for plan, flow in flows]
        self.plans = sorted((plan for plan in costs if plan[0] < inf), key=lambda plan: plan[0])
        super().__init__("A node is a set of plans", instance, "Node 8 of the tree")

    def draw(self, scene: Scene, t1: Transport) -> str:
        node, plans, inside = self.node, self.plans, []
        self.network(scene, t1)
        costs = plans[0][0] - 10, plans[-1][0] + 10
        labels = "All feasible plans, cheapest first", "Total cost"
        chart = Chart(scene, Area(450, 0, 430, 340), (0, len(plans) + 1), costs, *labels)
        for rank, (cost, sites) in enumerate(plans, 1):
            if set(node.open) <= sites and sites.isdisjoint(node.closed):
                inside.append(dot(*chart.at(rank, cost), 5.5, "blue", "paper"))
            else:
                scene.add(dot(*chart.at(rank, cost), 2, "muted"))
        scene.add(*inside, Text(680, 356, "Large dots are the plans in this node.", 16, "blue"))
        said = f"The node holds {count(len(inside), 'feasible plan')}"
        said += f", and its true optimum is {number(optimum(node))}.\n"
        if not t1.feasible:
            return said + self.missing()
        return f"{said}Open sites cost F = {number(node.fixed_cost)} and ship for V₁ = {number(t1.value)}."
