"""With plant capacities Lemma 2 is false, and LB₂ falls with it. The LP bound does not."""

from functools import cache

from twostage.instance import Instance
from twostage.methods.model import lp_bound
from twostage.result import Plan
from twostage.text import number
from twostage.views.network import Network, plan_state
from twostage.views.scene import Area, Scene, table
from twostage.views.widgets import Lab, View, menu, switch

from ..model.plans import plan_for
from .questions import parts

CHOICES = {"W0 and W1": (), "W0, W1 and W2": (2,), "W0, W1 and W3": (3,), "all four": (2, 3)}


def counterexample(capacities: bool = True) -> Instance:
    """Both plants, W0 and W1 are open and cost nothing. W2 and W3 are to be decided."""
    return Instance(
        name="Lemma 2 with plant capacities",
        plant_cost=[0, 0],
        warehouse_cost=[0, 0, 1.5, 0.25],
        capacity=[2, 2, 2, 2],
        demand=[1, 1],
        inbound_cost=[[4, 4, 4, 4], [1, 3, 5, 2]],
        outbound_cost=[[5, 3], [1, 4], [0, 0], [1, 5]],
        plant_capacity=[1, 1] if capacities else None,
        warehouse_force=[True, True, None, None],
    )


@cache
def _solved(capacities: bool) -> tuple[dict[tuple[int, ...], Plan], float]:
    """The plan of each choice, and the LP bound."""
    instance = counterexample(capacities)
    warehouses = instance.warehouses
    plans = {
        more: plan_for(instance, [*instance.plants, *(warehouses[j] for j in (0, 1, *more))])
        for more in CHOICES.values()
    }
    return plans, lp_bound(instance)


class LemmaTwoFails(Lab):
    """What W2 saves before and after W3 opens, and the bounds of the node that leaves both undecided."""

    def __init__(self) -> None:
        self.opened, self.capacities = (
            menu("Open", list(CHOICES.items())),
            switch("Each plant can make only 1"),
        )
        super().__init__("Lemma 2 with plant capacities", [self.opened, self.capacities])

    def view(self) -> View:
        (plans, lp), shown = _solved(self.capacities.value), self.opened.value
        plan, freight = plans[shown], {more: parts(plan)[1] for more, plan in plans.items()}
        first, later = freight[()] - freight[2,], freight[3,] - freight[2, 3]
        net = (freight[()] - freight[j,] - plan.instance.warehouse_cost[j] for j in (2, 3))
        lb2, best = freight[()] - sum(max(each, 0) for each in net), min(plan.cost for plan in plans.values())
        savings = [
            ["Freight with", "no W2", "W2", "W2 saves"],
            ["W0 and W1", *map(number, (freight[()], freight[2,], first))],
            ["W0, W1 and W3", *map(number, (freight[3,], freight[2, 3], later))],
        ]
        bounds = [["W2 and W3 undecided", "", ""], ["The best plan", number(best), ""]] + [
            [name, number(value), "✓ a bound" if value <= best + 1e-9 else "✕ too high"]
            for name, value in (("LB₂", lb2), ("The LP relaxation", lp))
        ]
        scene = Scene(270, "The flows, what W2 saves, and two lower bounds")
        scene.add(*Network(plan.instance, Area(0, 0, 440, 270)).draw(plan_state(plan), plan))
        scene.add(
            *table(460, 16, savings, [160, 80, 66, 110], size=17, shade={1 + (3 in shown): "orange-soft"})
        )
        scene.add(
            *table(460, 140, bounds, [220, 76, 120], size=17, shade={2: "red-soft"} if lb2 > best else None)
        )
        verdict = "✕ Lemma 2 fails" if later > first else "✓ Lemma 2 holds"
        return View(
            scene,
            f"With {self.opened.label} open, the freight is {number(freight[shown])}.\n"
            f"{verdict}: W2 saves {number(first)} before W3 opens, and {number(later)} after.",
        )
