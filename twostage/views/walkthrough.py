"""The search on a live tree, in a notebook."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import traitlets

from ..checks import InputError, require
from ..instance import Instance
from ..methods.model import FORMULATIONS
from ..node import Node
from ..result import Result
from ..text import listing
from .clock import Clock
from .costs import stage_costs
from .lecture import lecture_page, start_recording
from .recording import Recording
from .scene import Scene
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
MOST_LANES = 5000  # with more, one step can take seconds, so none is taken unasked
TOO_LARGE = (
    "This instance is too large to follow step by step: it has {:,} lanes. "
    'ts.solve(instance, "auto") gives its best plan. Play runs the search here all the same.'
)


class Player(Clock):
    """The browser's half. It asks for batches one at a time, so the solver runs only while it plays."""

    _esm = static("notebook.js", "tree.js", "details.js", "screen.js", "player.js", "walkthrough.js")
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
        recording = start_recording(
            instance, method, flow_chart, **options
        )  # bad arguments are the caller's to see
        super().__init__("The search, step by step")
        self._instance, self._method, self._options = instance, method, options | {"flow_chart": flow_chart}
        self._sliders = {name: slider(label, 1.0, 0.25, 3.0, 0.05, ".0%") for name, label in SLIDERS.items()}
        self._switches = _switches(method, recording.run.options)
        self._recording: Recording | None = None
        self._batches: list[dict[str, Any]] = []
        self._listeners: list[Callable[[Node, float], object]] = []
        self._player, self._runs, self._simple = Player(), 0, not controls
        self._player.on_msg(lambda _, message, __: self._answer(message))
        for control in (*self._sliders.values(), *self._switches.values()):
            control.observe(lambda _: self._solve_again(), "value")
        rows = [list(self._sliders.values()), list(self._switches.values())] if controls else []
        save = Download("Save as a lecture page", self._lecture).add_class("ts-corner")
        self.children = [*(control_row(row).add_class("ts-tight") for row in rows), self._player, save]
        self.add_class("ts-walkthrough")
        self._play(recording, to_end=False)

    @property
    def result(self) -> Result | None:
        """The result for the controls as they stand, once the search has been played to its end."""
        return self._recording.result if self._recording else None

    def follow(self, instance: Instance) -> None:
        """Search another instance, with the controls as they stand, and show its tree through to the end."""
        require(isinstance(instance, Instance), "instance", instance, "an Instance")
        self._instance = instance
        self._solve_again()

    def on_node(self, callback: Callable[[Node, float], object]) -> None:
        """At each click on a node, call this with the node as it was when taken, and the best cost then."""
        require(callable(callback), "callback", callback, "a function")
        self._listeners.append(callback)

    def to_networkx(self) -> networkx.DiGraph:
        """The tree so far: nodes have `bound`, `outcome`, perhaps `decided`; edges `site` and `opened`."""
        return (self._recording or self._start()).tree.to_networkx()

    def view(self) -> View:
        recording, last = self._recording, self._batches[-1]
        scene = recording.scene() if recording and recording.frames else Scene(0, self.title)
        sentence = recording.sentence if recording else ""
        return View(scene, last.get("error") or sentence or last.get("opening", ""))

    def _start(self) -> Recording:
        factors = {name: round(each.value, 6) for name, each in self._sliders.items()}
        instance = self._instance
        if moved := [f"{SLIDERS[name].lower()} at {by:.0%}" for name, by in factors.items() if by != 1]:
            title = f"{instance.name or 'The instance'}, with {listing(moved)}"  # a saved page shows it
            instance = instance.scaled(**factors).replace(name=title)
        switches = {name: each.value for name, each in self._switches.items()}
        return start_recording(instance, self._method, **self._options | switches)

    def _solve_again(self) -> None:
        """Let go of the run in progress and start another."""
        with self._player.lock:
            try:
                self._play(self._start(), to_end=True)
            except InputError as error:  # a number is past the largest allowed, or the method cannot take it
                self._player.stop()
                self._recording, self._runs = None, self._runs + 1
                self._batches = [
                    {"frames": [], "shapes": [], "layers": [], "done": True, "error": str(error)}
                ]
                self._player.tape = self._player.tape | {"run": self._runs, "batch": self._batches[0]}

    def _play(self, recording: Recording, to_end: bool) -> None:
        """Send the first batch. The very first is cut by count alone, so that a saved still repeats."""
        self._recording, self._runs = recording, self._runs + 1
        self._player.start(recording.work())
        lanes = sum(cost.size for cost in stage_costs(recording.run.instance))
        if lanes > MOST_LANES:
            first, to_end = recording.take() | {"opening": TOO_LARGE.format(lanes)}, False
        else:
            first = self._batch(recording, steps=min(400, 50_000 // lanes), seconds=1 if to_end else 5)
        self._batches = [first]
        setup = recording.setup() | {"simple": self._simple}
        self._player.tape = {"run": self._runs, "setup": setup, "batch": first, "toEnd": to_end}

    def _answer(self, message: dict[str, Any]) -> None:
        with self._player.lock:
            run, recording = message["run"], self._recording
            if run != self._runs or not recording:  # the message crossed a slider's move
                return
            if (index := message.get("batch")) == len(self._batches):
                self._batches.append(self._batch(recording))
            if index is not None:
                self._player.send({"run": run, "index": index, "batch": self._batches[index]})
        if "node" in message:
            self._tell_listeners(*recording.moment(message["node"]))

    def _tell_listeners(self, node: Node, best: float) -> None:
        try:
            for listener in self._listeners:
                listener(node, best)
        except Exception as error:  # Jupyter would hide it in a log
            self._player.send({"run": self._runs, "trouble": explain(error)})

    def _batch(self, recording: Recording, **limits: Any) -> dict[str, Any]:
        try:
            self._player.advance(self._player.turn, **limits)
        except KeyboardInterrupt:
            return recording.interrupted()
        except Exception as error:  # from a student's function, most likely
            return recording.take() | {"done": True, "error": explain(error)}
        return recording.take()

    def _lecture(self) -> tuple[str, bytes]:
        recording, batches = self._start(), []
        while not recording.result:
            batches.append(recording.batch(seconds=0.5))
            if recording.full or recording.seconds > 30:
                recording.run.stop_reason = "to keep this page small"
        return "lecture.html", lecture_page(recording, batches).encode()


def _switches(method: str, options: Any) -> dict[str, Any]:
    """A control for each of the method's options that is a switch or a word."""
    switches: dict[str, Any] = {}
    if method == "paper":
        switches = {name: switch(label, getattr(options, name)) for name, label in SWITCHES.items()}
        switches["omega"] = menu("Ω", [("exact", "exact"), ("Lagrangian", "lagrangian")], value=options.omega)
    if method == "lp":
        switches["formulation"] = menu("Model", list(FORMULATIONS), value=options.formulation)
    if isinstance(options.selection, str):
        rules = [("least bound", "least_bound"), ("newest", "last_in")]
        switches["selection"] = menu("Take", rules, value=options.selection)
    return switches
