"""Click sites open and closed, and try to match the optimum."""

from math import inf, isclose

from twostage.instance import Instance, Site
from twostage.result import Plan
from twostage.solving import solve
from twostage.text import listing, number
from twostage.views.network import Network, clicked_site, state_of
from twostage.views.scene import Area, Box, Line, Scene, Shape, Text
from twostage.views.widgets import Button, Lab, View

from .plans import by_kind, plan_for, why_not

LEFT, RIGHT = 620, 872  # of the bill


class ChooseSites(Lab):
    """The student chooses the sites; the flows, the loads and the bill follow."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.best = instance, solve(instance)
        self.start_again()
        buttons = [Button("Start again", self.start_again), Button("Show the best plan", self.show_best)]
        super().__init__("Choose the sites", buttons)

    def start_again(self) -> None:
        """Open every site, and forget the student's record."""
        self.sites, self.shown = frozenset(self.instance.sites), False
        self.plan = plan_for(self.instance, self.sites)
        self.record, self.news = self.plan.cost, "Every site is open. Click one to close it."

    def show_best(self) -> None:
        """Give the answer away. It does not count towards the record."""
        self.sites, self.plan, self.shown = frozenset(self.best.open_sites), self.best, True
        self.news = f"The best plan opens {listing(self.best.open_sites)}." if self.sites else ""

    def click(self, key: str) -> None:
        site, before = clicked_site(self.instance, key), self.plan.cost
        self.sites ^= {site}
        self.plan = plan_for(self.instance, self.sites)
        if not self.shown:
            self.record = min(self.record, self.plan.cost)
        self.news = f"You {'opened' if site in self.sites else 'closed'} {site}."
        if max(before, self.plan.cost) < inf:
            change = self.plan.cost - before
            self.news += f" That {'added' if change > 0 else 'saved'} {number(abs(change))}."

    def view(self) -> View:
        plan, network = self.plan, Network(self.instance, Area(0, 0, 590, 310))
        scene = Scene(310, "The sites, which can be clicked, with their flows and the bill")
        notes: dict[Site | int, str] = {
            j: f"g = {number(j.fixed_cost)}, {self._load(j.index)}"
            for j in by_kind(self.instance, self.sites)[1]
        }
        scene.add(
            *network.draw(
                state_of(self.sites),
                plan if plan.cost < inf else None,
                notes=notes,
                clickable=True,
            ),
            *self._gauges(network),
            *_bill(plan),
            Text(LEFT, 288, "Your best so far", 16, "muted", "start"),
            Text(RIGHT, 288, _amount(self.record), 16, "muted", "end"),
        )
        return View(scene, f"{self.news}\n{self._verdict()}".strip())

    def _load(self, j: int) -> str:
        return f"{number(self.plan.outbound[j].sum(), 1)} of {number(self.instance.capacity[j], 1)}"

    def _gauges(self, network: Network) -> list[Shape]:
        """Under each open warehouse, how full it is."""
        shapes: list[Shape] = []
        for warehouse in by_kind(self.instance, self.sites)[1]:
            x, y, width, height = network.box(warehouse)
            share = self.plan.outbound[warehouse.index].sum() / (warehouse.capacity or 1)
            shapes.append(Box(Area(x, y + height + 4, width, 6), "faint", radius=0))
            shapes.append(Box(Area(x, y + height + 4, width * share, 6), "blue", radius=0))
        return shapes

    def _verdict(self) -> str:
        cost, best = self.plan.cost, self.best.cost
        if best == inf:
            return self.best.message
        if cost == inf:
            return why_not(self.instance, self.sites)
        if isclose(cost, best):
            return f"✓ This plan costs {number(cost)}, and no plan costs less. But how would you prove that?"
        verdict = f"This plan costs {number(cost)}. The best plan costs {number(cost - best)} less."
        shipped = {"plant": self.plan.inbound.sum(axis=1), "warehouse": self.plan.outbound.sum(axis=1)}
        idle = [site for site in self.plan.open_sites if not shipped[site.kind][site.index]]
        return verdict + (f" Paid for but idle: {listing(idle)}." if idle else "")


def _amount(cost: float) -> str:
    return number(cost) if cost < inf else "no plan"


def _bill(plan: Plan) -> list[Shape]:
    """The four parts of the cost, as bars, and their total."""
    shapes: list[Shape] = [Text(LEFT, 11, "The bill", 14, "muted", "start")]
    for row, (part, cost) in enumerate(plan.breakdown.items()):
        y, colour = 44 + 48 * row, "orange" if "fixed" in part else "blue"
        shapes += [
            Text(LEFT, y, part.capitalize(), 16, anchor="start"),
            Text(RIGHT, y, number(cost) if plan.cost < inf else "–", 16, anchor="end", bold=True),
            Box(Area(LEFT, y + 12, RIGHT - LEFT, 10), "panel", radius=0),
            Box(Area(LEFT, y + 12, (RIGHT - LEFT) * cost / (plan.cost or 1), 10), colour, radius=0),
        ]
    return [
        *shapes,
        Line(((LEFT, 230), (RIGHT, 230)), "muted"),
        Text(LEFT, 254, "Total", 22, anchor="start", bold=True),
        Text(RIGHT, 254, _amount(plan.cost), 22, "ink" if plan.cost < inf else "red", "end", bold=True),
    ]
