"""Two settings of the search on one instance, side by side."""

import math
from collections.abc import Mapping
from typing import Any

import ipywidgets

from twostage.checks import require
from twostage.instance import Instance
from twostage.solving import steps
from twostage.step import Finished, NewBest, NodeTaken, Step
from twostage.text import count, number
from twostage.views.scene import Area, Line, Scene, Text, clipped
from twostage.views.tree import Tree
from twostage.views.widgets import Button, Picture, View, menu, slider, stepper

from ..following import Follower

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


class Race(Follower):
    """Both searches take one node a turn. `settings` maps a name to options of `solve`; two start off."""

    def __init__(self, instance: Instance, settings: Mapping[str, dict[str, Any]] = SETTINGS) -> None:
        ok = (
            isinstance(settings, Mapping)
            and settings
            and all(isinstance(o, Mapping) for o in settings.values())
        )
        require(bool(ok), "settings", settings, 'a dictionary such as {"Textbook": {"method": "lp"}}')
        self.settings, names = settings, list(settings)
        self.left, self.right = menu("Left", names), menu("Right", names, value=names[:2][-1])
        self.turn = slider("Nodes taken", 0, 0, 1)
        self.play = ipywidgets.Play(min=0, interval=500, show_repeat=False)
        for trait in ("max", "value"):
            ipywidgets.link((self.turn, trait), (self.play, trait))
        end = Button("End", lambda: setattr(self.turn, "value", self.turn.max))
        super().__init__("A race", instance, [self.left, self.right], [self.play, *stepper(self.turn), end])

    def fit(self) -> None:
        self._runs: dict[str, list[Step]] = {}
        self.turn.value = 0
        self.changed(self.left)

    def changed(self, control: ipywidgets.Widget) -> None:
        if control in (self.left, self.right):
            ended = self.turn.value == self.turn.max
            longest = max(1, *(self._nodes(side.value) for side in (self.left, self.right)))
            self.play.step, self.turn.max = 1 + longest // 40, longest
            self.turn.value = longest if ended else self.turn.value

    def draw(self) -> View:
        return self._after(self.turn.value)

    def picture(self) -> Scene:
        """A still picture cannot be stepped, so a race that has not begun shows its end."""
        if self.obstacle or self.turn.value:
            return super().picture()
        return Picture(*self._after(self.turn.max)).picture()

    def _after(self, turn: int) -> View:
        scene = Scene(380, "Two search trees side by side").add(Line(((440, 0), (440, 380)), "faint"))
        sentences = []
        for x, name in ((0, self.left.value), (446, self.right.value)):
            run = self._run(name)
            later = (at for at, step in enumerate(run) if isinstance(step, NodeTaken) and step.taken > turn)
            cut = next(later, len(run))
            scene.add(
                Text(x + 217, 10, clipped(name, 400, 17), 17, bold=True),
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
        if following.taken == 1:
            return "the root is waiting."
        lower, best = number(following.lower_bound), following.best
        bounds = f"lies between {lower} and {number(best)}" if best < math.inf else f"is at least {lower}"
        return f"after {count(following.taken - 1, 'node')}, the optimum {bounds}."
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
