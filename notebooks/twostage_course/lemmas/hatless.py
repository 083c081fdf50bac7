"""The paper's point (§6): a solver that leaves out the hat can lose the cheapest plan."""

from itertools import pairwise

from twostage.algorithm.lemmas import saving
from twostage.algorithm.paper import PaperOptions, PaperSearch
from twostage.algorithm.transport import Transport
from twostage.instance import Instance, Site
from twostage.node import Node
from twostage.result import Status
from twostage.solving import solve
from twostage.step import Branched, Finished, OmegaTest
from twostage.text import listing, number
from twostage.views.network import Network, plan_state
from twostage.views.scene import Area, Box, Hotspot, Scene, Text, paragraph
from twostage.views.tree import Tree
from twostage.views.widgets import Button, Lab, View, slider, stepper, switch


class HatlessSearch(PaperSearch):
    """UNSOUND, for the lesson only: it takes a warehouse's saving today for a cap on every later one."""

    name = "hatless (unsound)"

    def hat(self, t1: Transport, warehouse: Site) -> float:
        """UNSOUND: the supply cost from the open plants only."""
        return t1.supply[warehouse.index]

    def lower_bound(self) -> float:
        return 0.0  # its bounds cannot be trusted, so it claims none

    def verdict(self) -> tuple[Status, float, str]:
        found = f"The cheapest plan that this unsound search saw costs {number(self.best.cost)}."
        return "stopped", self.lower_bound(), f"{found} A cheaper one may exist."


def misleading(instance: Instance) -> Instance:
    """The course example with two numbers changed: Daegu holds 20, and Yeosu supplies Wonju for 1."""
    capacity, inbound = instance.capacity.copy(), instance.inbound_cost.copy()
    capacity[instance.site("Daegu").index] = 20
    inbound[instance.site("Yeosu").index, instance.site("Wonju").index] = 1
    return instance.replace(capacity=capacity, inbound_cost=inbound)


class LostPlan(Lab):
    """The hatless search on a tree, with a frame round the node that holds the cheapest plan."""

    def __init__(self, instance: Instance) -> None:
        self.instance = misleading(instance)
        self.best = solve(self.instance)
        searches = HatlessSearch(self.instance, PaperOptions()), PaperSearch(self.instance, PaperOptions())
        self.runs = [list(search.steps()) for search in searches]
        self.mistake, self.lost = next(
            (at, step)
            for at, (before, step) in enumerate(pairwise(self.runs[0]), 1)
            if isinstance(step, OmegaTest) and self._holds(before.node) and not self._holds(step.node)
        )
        self.hat = switch("Wear the hat", False)
        self.step = slider("Step", self.mistake + 1, 1, len(self.runs[0]))
        rewind = Button(f"Go to {self.lost.site}'s test", self.rewind)
        super().__init__("The solver without the hat", [*stepper(self.step), rewind, self.hat])

    def rewind(self) -> None:
        """Show the step that goes wrong. Until then the two solvers take the same steps."""
        self.step.value = self.mistake + 1

    def changed(self, control: object) -> None:
        self.step.max = len(self.runs[self.hat.value])
        if control is self.hat:
            self.rewind()

    def _holds(self, node: Node) -> bool:
        return set(node.open) <= set(self.best.open_sites) <= {*node.open, *node.undecided}

    def view(self) -> View:
        hat, best = self.hat.value, self.best
        *_, step = steps = self.runs[hat][: self.step.value]
        children = [child for s in steps if isinstance(s, Branched) for child in (s.closed, s.opened)]
        holder = max((child.number for child in children if self._holds(child)), default=0)
        lost = not hat and len(steps) > self.mistake
        current = None if isinstance(step, Finished) else step.node.number
        scene, colour = Scene(370, "The search tree beside the network"), "red" if lost else "green"
        title = "The paper's solver" if hat else "UNSOUND: the solver without the hat"
        scene.add(Text(220, 11, title, 17, "ink" if hat else "red", bold=True))
        for shape in Tree(self.instance, steps).draw(Area(8, 34, 424, 250), current, [holder]):
            if isinstance(shape, Hotspot):  # asked for only to learn where the node is
                x, y, width, height = shape.area
                shape = Box(Area(x - 4, y - 20, width + 8, height + 42), None, colour, 2.5, dashed=True)
            scene.add(shape)
        fate = f"The cheapest plan opens {listing(best.open_sites)} and costs {number(best.cost)}. "
        fate += f"It {'was lost' if lost else 'is'} in node {holder} (framed)."
        scene.add(*paragraph(8, 312, fate, 430, 17, colour))
        network, said = Network(self.instance, Area(455, 0, 425, 370)), str(step)
        if isinstance(step, Finished):
            scene.add(*network.draw(plan_state(step.result), step.result))
        else:
            scene.add(*network.draw(step.node.state, focus=getattr(step, "site", None)))
        if step is self.lost:
            plants, r = tuple(self.instance.plants[i] for i in best.open_plants), self.lost.site
            others = tuple(j for j in best.open_sites if j.kind == "warehouse" and j is not r)
            late = listing(plant for plant in plants if plant in step.node.undecided)
            saved = number(saving(self.instance, plants, others, r, plants))
            said += f" This is the mistake: once {late} opens, {r} saves {saved}."
        return View(scene, said if hat else f"Unsound solver: {said}")
