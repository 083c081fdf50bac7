"""Five lower bounds on the whole problem, against its optimum."""

from twostage.algorithm.bounds import lb1, relaxation
from twostage.generator import generate
from twostage.instance import Instance
from twostage.methods.highs import lp_bound
from twostage.methods.lagrangian_bound import root_bound
from twostage.node import Node, make_node
from twostage.solving import solve
from twostage.text import listing, number
from twostage.views.scene import Area, Box, Line, Scene, Text
from twostage.views.widgets import Lab, View, menu, slider

MODELS = {"LP of (P)": "paper", "LP of the flow model": "flow", "LP of the strong model": "strong"}


def lb1_at(node: Node) -> float:
    """The paper's LB₁."""
    return sum(lb1(node, relaxation(node)))


def _measure(instance: Instance) -> tuple[float, dict[str, float]]:
    """The optimum, and the bounds by name."""
    linear = {name: lp_bound(instance, formulation) for name, formulation in MODELS.items()}
    bounds = {"LB₁": lb1_at(make_node(instance)), **linear, "Lagrangian": root_bound(instance)}
    return solve(instance).cost, bounds


class RootBounds(Lab):
    """Each bound as a share of the optimum. All are worked out first, so that the slider answers at once."""

    def __init__(self, instance: Instance) -> None:
        networks = {instance.name: instance, "A random 6 × 9 × 20": generate(6, 9, 20)}
        self.measured = {
            (name, times): _measure(network.scaled(capacity=times))
            for name, network in networks.items()
            for times in (1, 2, 3, 4)
        }
        self.network, self.capacity = menu("Network", list(networks)), slider("Capacity", 1.0, 1, 4, 1, ".0%")
        super().__init__("The root bounds", [self.network, self.capacity])

    def view(self) -> View:
        scene = Scene(270, "Five lower bounds, and the gap that each leaves")
        optimum, bounds = self.measured[self.network.value, round(self.capacity.value)]
        gaps = {name: round(max(1 - bound / optimum, 0), 3) for name, bound in bounds.items()}
        for row, (name, bound) in enumerate(bounds.items()):
            y, width = 52 + 42 * row, 560 * bound / optimum
            colour = "purple" if name in MODELS else "blue" if row else "orange"
            scene.add(
                Text(6, y, name, 17, anchor="start"),
                Box(Area(200, y - 15, width, 30), f"{colour}-soft", colour, 1),
                Text(192 + width, y, number(bound), 17, anchor="end"),
                Text(874, y, f"{gaps[name]:.1%}", 17, anchor="end"),
            )
        scene.add(
            Line(((760, 26), (760, 246)), "ink", 2),
            Text(766, 12, f"The optimum: {number(optimum)}", 17, anchor="end", bold=True),
            Text(874, 12, "Gap", 17, anchor="end", bold=True),
            Text(200, 256, "0", 15, "muted"),
        )
        least = min(gaps.values())
        return View(
            scene,
            f"The optimum is {number(optimum)}. LB₁ = {number(bounds['LB₁'])} leaves a gap of "
            f"{gaps['LB₁']:.1%} for branching to close. The smallest gap is {least:.1%}: "
            f"{listing(name for name in gaps if gaps[name] == least)}.",
        )
