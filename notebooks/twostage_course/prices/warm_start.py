"""Warm against cold start, counted in steps."""

from collections import Counter
from collections.abc import Iterable

from twostage.algorithm.kilter_steps import FlowChanged, Labelled, PriceChanged
from twostage.generator import generate
from twostage.instance import Instance
from twostage.text import number
from twostage.views.scene import Area, Box, Scene, Text
from twostage.views.widgets import Lab, View, menu

from ..model.plans import Sites, feasible
from .kilter import change_name, logged

KINDS = {
    "all steps": (Labelled, PriceChanged, FlowChanged),
    "labellings": (Labelled,),
    "price changes": (PriceChanged,),
    "flow changes": (FlowChanged,),
}
Tally = dict[str, tuple[Counter[type], Counter[type]]]


def tally(instance: Instance, sites: Sites) -> Tally:
    """For each switch of one site that leaves a feasible flow, the steps by kind: cold, then warm."""
    start, found = logged(instance, sites)[0], {}
    for site in instance.sites:
        flow, cold = logged(instance, sites ^ {site})
        if flow.feasible:
            warm = logged(instance, sites ^ {site}, start)[1]
            found[change_name(site, sites)] = Counter[type](map(type, cold)), Counter[type](map(type, warm))
    return found


class WarmAndCold(Lab):
    """Switch each site in turn, and solve both ways."""

    def __init__(self, instance: Instance, opened: Iterable[str]) -> None:
        self.tallies = {"the example": tally(instance, feasible(instance, opened))}
        for customers in (7, 20):  # two of the paper's sizes
            other = generate(5, 6, customers)
            self.tallies[f"random, 5 × 6 × {customers}, all open"] = tally(other, frozenset(other.sites))
        self.network, self.kind = menu("Network", list(self.tallies)), menu("Count", list(KINDS))
        super().__init__("Warm against cold", [self.network, self.kind])

    def view(self) -> View:
        counts = {
            name: [sum(steps[kind] for kind in KINDS[self.kind.value]) for steps in both]
            for name, both in self.tallies[self.network.value].items()
        }
        scene, pitch = Scene(290, "Steps from a cold start and from a warm one"), 260 / max(len(counts), 5)
        scale = 310 / max([1, *map(max, counts.values())])
        for side, (left, name, colour) in enumerate(
            ((150, "Cold start", "blue"), (520, "Warm start", "orange"))
        ):
            scene.add(Text(left, 13, name, 17, colour, "start", bold=True))
            for row, (change, both) in enumerate(counts.items()):
                y, length = 28 + (row + 0.5) * pitch, scale * both[side]
                scene.add(Box(Area(left, y - 0.35 * pitch, length, 0.7 * pitch), colour, radius=0))
                scene.add(Text(left + length + 6, y, str(both[side]), 16, anchor="start"))
                if not side:
                    scene.add(Text(left - 10, y, change, 16, anchor="end"))
        cold, warm = (sum(both[side] for both in counts.values()) for side in (0, 1))
        return View(
            scene,
            f"Over these {len(counts)} changes, {self.kind.value} add up to {cold} from a cold start and "
            f"{warm} from "
            f"a warm one.\nThe warm start takes {number(100 * warm / (cold or 1), 0)}% as many, and for "
            f"{sum(not both[1] for both in counts.values())} of the changes it needs none.",
        )
