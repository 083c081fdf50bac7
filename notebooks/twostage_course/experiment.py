"""A long computation behind a button, with a progress bar and Stop.

The browser asks for each slice of the work. So Stop waits for one slice at most, whichever thread Jupyter
handles it on, and the work pauses when the page is closed.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from itertools import count
from threading import RLock
from time import perf_counter
from typing import ClassVar

import anywidget
import ipywidgets
import traitlets

from twostage.views.widgets import Button, Lab

SLICE = 0.1  # seconds


class Clock(anywidget.AnyWidget):
    """Shows nothing, and sends each new `turn` back from the browser. Turn 0 is rest."""

    _esm = """
    function render({ model }) {
      const ask = () => model.get("turn") && model.send({ turn: model.get("turn") });
      model.on("change:turn", ask);
      ask();
      return () => model.off("change:turn", ask);
    }
    export default { render };
    """
    turn = traitlets.Int().tag(sync=True)


class Experiment(Lab):
    """A subclass defines `work` and `view`. `state` is "ready", "running", "stopped" or "done"."""

    _running: ClassVar[Experiment | None] = None  # never two: each would spoil the other's times
    _lock = RLock()  # cells and controls may be handled on different threads

    def __init__(self, title: str, label: str) -> None:
        self._make_way()  # running the cell again leaves the old widget out of sight
        self.state, self.clock, self._turns = "ready", Clock(), count(1)
        self.start_button, self.stop_button = Button(label, self.start), Button("Stop", self.stop)
        self.stop_button.disabled = True
        self.progress = ipywidgets.FloatProgress(max=1, description="Progress", layout={"width": "380px"})
        self.clock.on_msg(lambda _, message, __: self._act(lambda: self.advance(message["turn"])))
        super().__init__(title, [self.start_button, self.stop_button, self.progress, self.clock])

    def work(self) -> Generator[None, None, None]:
        """Do the experiment, yielding often, and move `progress` from 0 to 1."""
        raise NotImplementedError

    def start(self) -> None:
        """Begin, unless it is running already."""
        if self.state != "running":
            self._make_way()
            self._work, self.progress.value = self.work(), 0
            self._become("running")

    def stop(self) -> None:
        """Give up the rest of the work, and keep the results so far."""
        if self.state == "running":
            self._work.close()
            self._become("stopped")

    def advance(self, turn: int) -> None:
        """Do one slice of the work. A turn is served once, however many views of the widget ask."""
        if self.state != "running" or turn != self.clock.turn:
            return
        until = perf_counter() + SLICE
        try:
            for _ in self._work:
                if perf_counter() >= until:
                    self.clock.turn = next(self._turns)
                    return
        except BaseException:
            self.stop()
            raise
        self.progress.value = 1
        self._become("done")

    def __repr__(self) -> str:
        return f"{self.title}. Its times change from run to run."

    def _become(self, state: str) -> None:
        self.state, running = state, state == "running"
        Experiment._running = self if running else None
        self.start_button.disabled, self.stop_button.disabled = running, not running
        self.clock.turn = next(self._turns) if running else 0

    def _make_way(self) -> None:
        with self._lock:
            if other := Experiment._running:
                other._act(other.stop)

    def _act(self, action: Callable[[], object]) -> None:
        with self._lock:
            super()._act(action)
