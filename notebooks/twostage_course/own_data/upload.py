"""From the student's own file to a plan, with no code."""

import asyncio
import math
from collections.abc import Iterator, Sequence
from functools import partial
from time import perf_counter
from typing import Any

import ipywidgets

from twostage import files
from twostage.algorithm.run import Run
from twostage.checks import InputError
from twostage.files.numerals import readings
from twostage.files.tables import ONE_STAGE
from twostage.result import Result
from twostage.solving import make_run
from twostage.step import Finished
from twostage.text import count, listing, number
from twostage.views import FIGURE_SUFFIXES
from twostage.views.display import network_scene, plain
from twostage.views.figure import picture_bytes
from twostage.views.scene import Scene, clipped
from twostage.views.widgets import Button, Download, Lab, View, explain, menu, switch

HEIGHT = 300
PAPER_SITES, PAPER_CUSTOMERS = 15, 20  # the largest that the paper solved; beyond, the Lagrangian method
METHODS = {"paper": "The paper's method", "lagrangian": "The Lagrangian method"}
BATCH_SECONDS = 0.25  # between two looks at the Stop button


class Upload(Lab):
    """`instance` is the last network that was read, and `result` its plan, once it has been solved."""

    def __init__(self) -> None:
        self.instance, self.origin = files.template_instance(), "the template's example"
        self.result: Result | None = None
        self._files: dict[str, bytes] = {}
        self._failed, self._scene = False, network_scene(self.instance, None, HEIGHT)
        self._run: Run | None = None
        self._task: asyncio.Task[None] | None = None

        self.upload = ipywidgets.FileUpload(description="Upload", multiple=True)
        self.rate = _field("Rate", "if needed")
        self.more = switch("More options", False)
        self.capacity, self.encoding = _field("OR-Library capacity", "if needed"), _field("Encoding", "guess")
        self.decimal = menu("Decimal mark", [("guess", None), ("point", "point"), ("comma", "comma")])
        self.limit = menu("Time limit", [("10 s", 10), ("1 minute", 60), ("10 minutes", 600)])
        self.solver = Button("Solve", self.solve_or_stop)
        self.notes = ipywidgets.HTML().add_class("ts-prose")
        template = Download("Download the template", lambda: ("template.xlsx", files.template_bytes()))
        saves = [Download("Download the plan", self.workbook)]
        saves += [Download(suffix[1:].upper(), partial(self.figure, suffix)) for suffix in FIGURE_SUFFIXES]
        super().__init__(
            "Your own network",
            [template, self.upload, self.rate, self.limit, self.solver],
            [*saves, self.more],
            [self.capacity, self.encoding, self.decimal],
        )
        first, last, self._options, canvas = self.children
        self._options.layout.display = "none"
        self.children = [first, self.notes, canvas, last, self._options]

    def changed(self, control: ipywidgets.Widget) -> None:
        if control is self.more:
            self._options.layout.display = None if self.more.value else "none"
        elif control is self.upload and self.upload.value:
            arrived = {file["name"]: bytes(file["content"]) for file in self.upload.value}
            self.upload.value = ()  # or the same file could not be chosen again
            mended = len(arrived) == 1 and arrived.keys() < self._files.keys()
            one_table = mended and not next(iter(arrived)).lower().endswith((".xlsx", ".json"))
            self._files = self._files | arrived if one_table else arrived
            self._read()
        elif self._files and control in (self.rate, self.capacity, self.encoding, self.decimal):
            self._read()

    def solve_or_stop(self) -> None:
        """In a notebook the search runs between the kernel's other work, so the page stays alive."""
        if self._run:
            self._run.stop_reason = "at your request"
            return
        small = len(self.instance.sites) <= PAPER_SITES and len(self.instance.demand) <= PAPER_CUSTOMERS
        self._run = make_run(self.instance, "paper" if small else "lagrangian", time_limit=self.limit.value)
        self._failed, batches = False, self._search(self._run)
        try:
            self._task = asyncio.get_running_loop().create_task(self._play(batches))
        except RuntimeError:  # plain Python has no event loop
            list(batches)

    def refresh(self) -> None:
        self.solver.description = self.solver.tooltip = "Stop" if self._run else "Solve"
        super().refresh()

    def view(self) -> View:
        origin, result = clipped(self.origin, 400), self.result
        if run := self._run:
            best = number(run.best.cost) if run.best.cost < math.inf else "none yet"
            caption = f"Solving {origin}… {run.seconds:.0f} s, {count(run.nodes, 'node')}. Best cost: {best}."
        elif self._failed:
            caption = f"That upload could not be used: see above. The network is still {origin}."
        elif not result:
            caption = f"The network is {origin}. Solve will search for at most {self.limit.label}."
        elif result.status == "optimal":
            opened = result.open_sites[self.instance.plant_names == (ONE_STAGE,) :]  # that is no real site
            caption = (
                f"The best plan for {origin} costs {number(result.cost, 3)}. "
                f"{METHODS[result.method]} proved it "
                f"in {count(result.nodes, 'node')}. It opens {listing(opened, 6)}."
            )
        elif result.status == "stopped":
            caption = f"{result.message} Nothing is proved optimal: a longer time limit may close the gap."
        else:
            caption = f"{result.message} Check capacities, demands and missing lanes in {origin}."
        return View(self._scene, caption)

    def workbook(self) -> tuple[str, bytes]:
        """The plan's summary, sites, flows and cost breakdown."""
        if not self.result or self.result.cost == math.inf:
            raise InputError("There is no plan to download." if self.result else "Press Solve first.")
        return "plan.xlsx", files.to_bytes(self.result, ".xlsx")

    def figure(self, suffix: str) -> tuple[str, bytes]:
        """The picture of the plan, or of the network if there is no plan."""
        name = "plan" if self.result and self.result.cost < math.inf else "network"
        return name + suffix, picture_bytes(self._draw(None), suffix)

    def _draw(self, height: float | None) -> Scene:
        plan = self.result if self.result and self.result.cost < math.inf else None
        return network_scene(self.instance, plan, height)

    def _read(self) -> None:
        """Nothing but the notes changes unless the files can be read."""
        names = listing(self._files, 5)
        self._say(f"Reading {names}…", [], "blue")
        try:
            reading = files.read_upload(
                self._files,
                rate=_amount(self.rate),
                capacity=_amount(self.capacity),
                encoding=self.encoding.value.strip() or None,
                decimal=self.decimal.value,
            )
        except InputError as error:
            self._failed = True
            self._say(f"✕ Could not read {names}.", str(error).splitlines(), "red")
            return
        self._say(f"✓ {names}", reading.notes, "green")
        self.instance, self.result, self._run, self._failed = reading.instance, None, None, False
        self.origin = names if len(self._files) == 1 else f"your {len(self._files)} files"
        self._scene = self._draw(HEIGHT)

    def _say(self, heading: str, lines: Sequence[str], colour: str) -> None:
        items = "".join(f"<li>{plain(line)}</li>" for line in lines)
        self.notes.value = (
            f'<div role="status" style="padding:2px 10px;font-size:15px;overflow-wrap:anywhere;background:'
            f'var(--ts-{colour}-soft)"><b>{plain(heading)}</b><ul style="margin:0">{items}</ul></div>'
        )

    def _search(self, run: Run) -> Iterator[None]:
        """Work, and pause after every batch. A new upload abandons the run."""
        pause = perf_counter() + BATCH_SECONDS
        for step in run.steps():
            if self._run is not run:
                return
            if isinstance(step, Finished):
                self.result, self._run = step.result, None
                self._scene = self._draw(HEIGHT)
            elif perf_counter() > pause:
                yield
                pause = perf_counter() + BATCH_SECONDS

    async def _play(self, batches: Iterator[None]) -> None:
        try:
            for _ in batches:
                self.refresh()
                await asyncio.sleep(0.02)
        except KeyboardInterrupt:
            self._run = None
        except Exception as error:  # Jupyter would hide it in a log
            self._run = None
            self._say("✕ The search failed.", [explain(error)], "red")
        self.refresh()


def _field(label: str, placeholder: str) -> Any:
    field = ipywidgets.Text(description=label, placeholder=placeholder, continuous_update=False)
    field.layout.width = f"{8 * len(label) + 100}px"
    return field


def _amount(field: ipywidgets.Text) -> float | None:
    """Typed as 0.5, 0,5 or 1,200."""
    if not field.value.strip():
        return None
    if not (values := readings(field.value)):
        raise InputError(f"{field.description}: {field.value!r:.40} is not a number. Type one such as 0.5.")
    return values.get(".", values.get(","))
