"""Two settings of the search on one instance, side by side."""

from collections.abc import Mapping
from typing import Any

import ipywidgets

from twostage.instance import Instance
from twostage.solving import steps
from twostage.step import Finished, NewBest, NodeTaken, Step
from twostage.text import count, number
from twostage.views.scene import Area, Line, Scene, Text
from twostage.views.tree import Tree
from twostage.views.widgets import Lab, View, menu, slider, stepper

MOST_NODES = 1500
SETTINGS: dict[str, dict[str, Any]] = {
    "The paper's method": {},
    "Newest node first": {"selection": "last_in"},
    "No reductions": {"reduction_1": False, "reduction_2": False},
    "No LB₁": {"lb1": False},
    "No LB₂": {"lb2": False},
    "No UB₂": {"ub2": False},
    "No bounds or reductions": dict.fromkeys(("lb1", "lb2", "ub2", "reduction_1", "reduction_2"), False),
}


class Race(Lab):
    """Both searches take one node a turn. `settings` maps a name to options of `solve`; two start off."""

    def __init__(self, instance: Instance, settings: Mapping[str, dict[str, Any]] = SETTINGS) -> None:
        self.instance, self.settings = instance, settings
        self._runs: dict[str, list[Step]] = {}
        names = list(settings)
        self.left, self.right = menu("Left", names, value=names[0]), menu("Right", names, value=names[1])
        self.turn = slider("Nodes taken", 0, 0, 1)
        self.play = ipywidgets.Play(min=0, interval=500, show_repeat=False)
        for trait in ("max", "value"):
            ipywidgets.link((self.turn, trait), (self.play, trait))
        self.changed(self.left)
        super().__init__("A race", [self.left, self.right], [self.play, *stepper(self.turn)])

    def changed(self, control: ipywidgets.Widget) -> None:
        if control in (self.left, self.right):
            longest = max(self._nodes(side.value) for side in (self.left, self.right))
            self.play.step = 1 + longest // 40
            self.turn.max = max(longest, 1)
            self.turn.value = longest

    def view(self) -> View:
        scene = Scene(380, "Two search trees side by side").add(Line(((440, 0), (440, 380)), "faint"))
        sentences = []
        for x, name in ((0, self.left.value), (446, self.right.value)):
            run = self._run(name)
            later = (
                at
                for at, step in enumerate(run)
                if isinstance(step, NodeTaken) and step.taken > self.turn.value
            )
            cut = next(later, len(run))
            scene.add(
                Text(x + 217, 10, name, 17, bold=True),
                *Tree(self.instance, run[:cut]).draw(Area(x, 22, 434, 356)),
            )
            sentences.append(f"{name}: {_standing(run, cut)}")
        return View(scene, "\n".join(sentences))

    def _run(self, name: str) -> list[Step]:
        if name not in self._runs:
            self._runs[name] = list(steps(self.instance, node_limit=MOST_NODES, **self.settings[name]))
        return self._runs[name]

    def _nodes(self, name: str) -> int:
        return sum(isinstance(step, NodeTaken) for step in self._run(name))


def _standing(run: list[Step], cut: int) -> str:
    """How a search stands after its first `cut` steps."""
    following = run[min(cut, len(run) - 1)]
    if isinstance(following, NodeTaken):
        bounds = f"between {number(following.lower_bound)} and {number(following.best)}"
        return f"after {count(following.taken - 1, 'node')}, the optimum lies {bounds}."
    assert isinstance(following, Finished)
    result, taken, found, waiting = following.result, 0, 0, 0
    if result.status != "optimal":
        return result.message
    for step in run:
        if isinstance(step, NodeTaken):
            taken, waiting = step.taken, max(waiting, step.waiting + 1)
        elif isinstance(step, NewBest):
            found = taken
    return (
        f"found {number(result.cost)} after {count(found, 'node')} and proved it after {taken:,}, "
        f"with at most {waiting:,} waiting."
    )
