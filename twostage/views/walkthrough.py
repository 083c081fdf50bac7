"""The search on a live tree, in a notebook."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import anywidget
import traitlets

from ..checks import InputError
from ..instance import Instance
from ..result import Result
from ..text import listing
from .lecture import lecture_page, start_recording
from .recording import Recording
from .svg import static
from .widgets import STYLE, Download, Panel, View, control_row, explain, menu, slider, switch

if TYPE_CHECKING:
    import networkx

SLIDERS = {"demand": "Demand", "capacity": "Capacity", "fixed_cost": "Fixed costs", "freight": "Freight"}
SWITCHES = {
    "reduction_1": "Reduction I",
    "reduction_2": "Reduction II",
    "lb1": "LB₁",
    "lb2": "LB₂",
    "ub1": "UB₁",
    "ub2": "UB₂",
    "first_solution": "First solution",
}
BATCH_SECONDS = 0.06  # the longest that Pause or a slider waits for the solver


class Player(anywidget.AnyWidget):
    """The browser's half. It asks for batches one at a time, so the solver runs only while it plays."""

    _esm = static("notebook.js", "tree.js", "details.js", "player.js", "walkthrough.js")
    _css = STYLE + static("player.css")
    tape = traitlets.Dict().tag(sync=True)


class Walkthrough(Panel):
    """The tree, the network, the sentence and the bounds, with controls that solve again."""

    def __init__(
        self,
        instance: Instance,
        method: str,
        *,
        controls: bool = True,
        flow_chart: bool = False,
        **options: Any,
    ) -> None:
        start_recording(instance, method, **options)  # bad arguments are the caller's to see
        super().__init__("The search, step by step")
        self._instance, self._method, self._options = instance, method, options | {"flow_chart": flow_chart}
        self._sliders = {name: slider(label, 1.0, 0.25, 3.0, 0.05, ".0%") for name, label in SLIDERS.items()}
        self._switches: dict[str, Any] = {}
        if method == "paper":
            self._switches = {
                name: switch(label, options.get(name, True)) for name, label in SWITCHES.items()
            }
            kinds = [("exact", "exact"), ("Lagrangian", "lagrangian")]
            self._switches["omega"] = menu("Ω", kinds, value=options.get("omega", "exact"))
        if isinstance(selection := options.get("selection", "least_bound"), str):
            rules = [("least bound", "least_bound"), ("newest", "last_in")]
            self._switches["selection"] = menu("Take", rules, value=selection)
        self._player, self._runs = Player(), 0
        self._player.on_msg(lambda _, message, __: self._answer(message["run"], message["batch"]))
        for control in (*self._sliders.values(), *self._switches.values()):
            control.observe(lambda _: self._solve(), "value")
        rows = [list(self._sliders.values()), list(self._switches.values())] if controls else []
        save = Download("Save as a lecture page", self._lecture).add_class("ts-corner")
        self.children = [*(control_row(row).add_class("ts-tight") for row in rows), self._player, save]
        self._solve()

    @property
    def result(self) -> Result | None:
        """The result for the controls as they stand, once the search has been played to its end."""
        return self._recording.result

    def to_networkx(self) -> networkx.DiGraph:
        """The tree so far: nodes have `bound` and `outcome`, and edges `site` and `opened`."""
        return self._recording.tree.to_networkx()

    def view(self) -> View:
        return View(self._recording.scene(), self._batches[-1].get("error") or self._recording.sentence)

    def _start(self) -> Recording:
        factors = {name: round(each.value, 6) for name, each in self._sliders.items()}
        instance = self._instance
        if moved := [f"{SLIDERS[name].lower()} at {by:.0%}" for name, by in factors.items() if by != 1]:
            title = f"{instance.name or 'The instance'}, with {listing(moved)}"  # a saved page shows it
            instance = instance.scaled(**factors).replace(name=title)
        switches = {name: each.value for name, each in self._switches.items()}
        return start_recording(instance, self._method, **self._options | switches)

    def _solve(self) -> None:
        """Let go of the run in progress and start another."""
        self._runs += 1
        try:
            self._recording = self._start()
        except InputError as error:  # a slider has pushed a number past the largest allowed
            empty = {"frames": [], "shapes": [], "layers": [], "done": True, "error": str(error)}
            self._player.tape = self._player.tape | {"run": self._runs, "batch": empty}
            return
        first = max(
            3, min(250, 40_000 // self._instance.outbound_cost.size)
        )  # by count, so a saved still repeats
        self._batches = [self._batch(steps=first)]
        self._player.tape = {"run": self._runs, "setup": self._recording.setup(), "batch": self._batches[0]}

    def _answer(self, run: int, index: int) -> None:
        if run == self._runs:  # otherwise the question crossed a slider's move
            if index == len(self._batches):
                self._batches.append(self._batch(seconds=BATCH_SECONDS))
            self._player.send({"run": run, "index": index, "batch": self._batches[index]})

    def _batch(self, **limit: Any) -> dict[str, Any]:
        try:
            return self._recording.batch(**limit)
        except Exception as error:  # from a student's rule, most likely; Jupyter would hide it in a log
            return self._recording.batch(steps=0) | {"done": True, "error": explain(error)}

    def _lecture(self) -> tuple[str, bytes]:
        recording, batches = self._start(), []
        while not recording.result:
            batches.append(recording.batch(seconds=0.5))
            if recording.full or recording.seconds > 30:
                recording.run.stop_reason = "to keep this page small"
        return "lecture.html", lecture_page(recording, batches).encode()
