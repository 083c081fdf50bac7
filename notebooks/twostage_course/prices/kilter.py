"""The kilter condition by hand, and out-of-kilter a step at a time."""

from collections.abc import Iterable
from typing import cast

from ipywidgets import Widget

from twostage.algorithm.kilter_steps import Arc, KilterLog, KilterStep
from twostage.algorithm.transport import Transport, transport
from twostage.instance import Instance, Site
from twostage.node import make_node
from twostage.text import count, listing, number
from twostage.views.scene import Area, Scene, Text, table
from twostage.views.widgets import Lab, View, menu, slider, stepper

from ..model.plans import Sites, by_kind, feasible
from .kilter_pictures import circulation, kilter_diagram

Solve = tuple[Transport, list[KilterStep]]


def logged(instance: Instance, sites: Sites, start: Transport | None = None) -> Solve:
    """The transportation problem of these sites, and the steps that solved it."""
    log = KilterLog()
    flow = transport(instance, *by_kind(instance, sites), start=start, watch=log)
    return flow, cast(list[KilterStep], log.take(make_node(instance)))


def change_name(site: Site, sites: Sites) -> str:
    """What switching this site means."""
    return f"{'close' if site in sites else 'open'} {site}"


class OneArc(Lab):
    """Move one lane's flow and the price at its head, and see whether it is in kilter."""

    def __init__(self, instance: Instance, warehouse: str, customer: str) -> None:
        self.tail, self.k = instance.site(warehouse), instance.customer_names.index(customer)
        self.customer, self.upper = customer, min(self.tail.capacity, instance.demand[self.k])
        self.flow = slider("Flow", 1, 0, int(self.upper))
        self.prices = slider(f"S at {warehouse}", 3, 0, 10), slider(f"S at {customer}", 9, 0, 10)
        super().__init__("One arc", [self.flow, *self.prices])

    def view(self) -> View:
        here, there, cost = self.prices[0].value, self.prices[1].value, self.tail.lanes[self.k]
        arc = Arc(0, 1, cost, 0, self.upper, self.flow.value, here + cost - there)
        scene, name = Scene(270, "The kilter diagram of one lane"), f"{self.tail} → {self.customer}"
        frame = arc._replace(reduced_cost=10 + cost)  # never reached, but it holds the axes still
        kilter_diagram(scene, Area(0, 0, 440, 270), name, [arc, frame], 0)
        case = 0 if arc.reduced_cost > 0 else 1 if arc.reduced_cost == 0 else 2
        rows = [
            ("Reduced cost", "A unit makes", "Flow should be"),
            ("above 0", "a loss", "lower bound"),
            ("exactly 0", "nothing", "in the bounds"),
            ("below 0", "a profit", "upper bound"),
        ]
        scene.add(*table(460, 60, rows, (135, 135, 145), size=18, shade={case + 1: "orange-soft"}))
        wanted = (
            "A loss, so the lane should be empty",
            "It breaks even, so any flow will do",
            "A profit, so the lane should be full",
        )[case]
        return View(
            scene,
            f"Buy at {self.tail} for {here}, ship for {number(cost)}, sell in {self.customer} for {there}: "
            f"the reduced cost is {here} + {number(cost)} − {there} = {number(arc.reduced_cost)}.\n"
            f"{wanted}. It carries {arc.flow} of {number(arc.upper)}: "
            f"{'✕ out of' if arc.kilter_number else '✓ in'} kilter.",
        )


class OutOfKilter(Lab):
    """The real solver's steps: from a cold start or, if `warm`, after one site is switched."""

    def __init__(self, instance: Instance, opened: Iterable[str], warm: bool = False) -> None:
        sites = feasible(instance, opened)
        cold = logged(instance, sites)
        self.solves = {"": cold}
        if warm:
            after = {
                change_name(site, sites): logged(instance, sites ^ {site}, cold[0]) for site in instance.sites
            }
            self.solves = {name: solve for name, solve in after.items() if solve[1]}
        self.change = menu("Change", list(self.solves))
        steps = self.solves[self.change.value][1]
        arcs = [(self._name(steps[0], arc), n) for n, arc in enumerate(steps[0].arcs)]
        self.arc = menu("Diagram of", [("the arc being mended", -1), *arcs])
        self.step = slider("Step", 0, 0, len(steps) + 1)
        menus = [self.change, self.arc] if warm else [self.arc]
        super().__init__(
            f"Out-of-kilter from a {'warm' if warm else 'cold'} start", menus, stepper(self.step)
        )

    def changed(self, control: Widget) -> None:
        if control is self.change:
            self.step.value, self.step.max = 0, len(self.solves[self.change.value][1]) + 1

    def view(self) -> View:
        flow, steps = self.solves[self.change.value]
        position, scene = self.step.value, Scene(318, "The circulation, and one arc's kilter diagram")
        at = min(
            max(position - 1, 0), len(steps) - 1
        )  # the first step only labels, so it also shows the start
        step = steps[at]
        chosen = step.arcs.index(step.arc) if self.arc.value < 0 else self.arc.value
        arc, done = step.arcs[chosen], position > len(steps)
        scene.add(*circulation(step, arc, marked=0 < position <= len(steps)))
        if done and flow.feasible and self.arc.value < 0:
            return View(scene, self._compare(scene, flow, step))
        history = [each.arcs[chosen] for each in steps]
        kilter_diagram(scene, Area(590, 0, 290, 296), self._name(step, arc), history, at)
        tail, head = ((*step.prices, 0)[end] for end in (arc.tail, arc.head))
        terms = map(number, (tail, arc.cost, head, arc.reduced_cost))
        scene.add(Text(745, 307, "reduced cost {} + {} − {} = {}".format(*terms), 15, "muted"))
        out = [self._name(step, each) for each in step.arcs if each.kilter_number]
        if done:
            return View(
                scene, _optimal(flow) if flow.feasible else f"There is no feasible flow: {flow.shortage()}."
            )
        if position:
            return View(scene, f"Step {position} of {len(steps)}. {step}")
        start = "No flow, and every price is 0."
        if self.change.value:
            start = f"Keep the old flow and prices, and {self.change.value}."
        return View(
            scene, f"{start}\n{count(len(out), 'arc')} of {len(step.arcs)} out of kilter: {listing(out)}."
        )

    def _compare(self, scene: Scene, flow: Transport, step: KilterStep) -> str:
        """The method's prices at the customers, beside the least duals."""
        names, least = flow.instance.customer_names, flow.least_duals()[1]
        own = step.prices[-len(names) :]
        rows = [(name, number(s), number(v)) for name, s, v in zip(names, own, least, strict=True)]
        differ = {row: "red-soft" for row, (_, s, v) in enumerate(rows, 1) if s != v}
        scene.add(Text(596, 30, "Two kinds of price", 17, anchor="start", bold=True))
        scene.add(
            *table(590, 50, [("Customer", "S", "least V"), *rows], (120, 70, 95), size=18, shade=differ)
        )
        if not differ:
            return f"{_optimal(flow)}\nThis time every customer's S equals its least V."
        return f"{_optimal(flow)}\nBut S is not the least V at {listing(names[row - 1] for row in differ)}."

    @staticmethod
    def _name(step: KilterStep, arc: Arc) -> str:
        return f"{step.name(arc.tail)} → {step.name(arc.head)}"


def _optimal(flow: Transport) -> str:
    return f"✓ Every arc is in kilter, so the flow is optimal. The freight is {number(flow.value)}."
