"""A search turned into frames that the player in `static/` can show forwards and backwards.

A frame names its pictures by number. Each distinct shape, and each distinct list of shapes (a layer),
is sent once, so a frame costs little more than its sentence.
"""

import math
from collections.abc import Callable, Hashable, Iterable
from itertools import islice
from time import perf_counter
from typing import Any, TypeVar

from ..algorithm.paper import PaperSearch
from ..algorithm.run import Run
from ..instance import Site
from ..node import Node
from ..result import Plan, Result
from ..solving import advice
from ..step import Bound, Branched, Dropped, Finished, Flow, NewBest, NodeTaken, OmegaTest, OpenTest, Step
from ..text import count, number
from .gauges import CHART_HEIGHT, flow_chart, gap_bar, stage_of
from .network import Network, plan_state
from .scene import WIDTH, Area, Scene, Shape, Text, moved
from .svg import shape_svg
from .tree import LEVEL, LOOKS, READABLE, Tree

MOST_NODES = 3000
MOST_STEPS = 150_000
TREE = Area(0, 0, 470, 384)
SIDE = Area(0, 0, 402, 384)  # a title, the network, and the bounds

T = TypeVar("T", bound=Hashable)


class Recording:
    """Advances a run on demand. Each `batch` holds what the player does not have yet."""

    def __init__(self, run: Run, with_flow_chart: bool = False) -> None:
        self.run, self.tree, self.with_flow_chart = run, Tree(run.instance), with_flow_chart
        self.result: Result | None = None
        self.sentence, self.seconds, self.frames = "", 0.0, 0
        self._steps = run.steps()
        self._network = Network(run.instance, Area(0, 18, SIDE.width, SIDE.height - 80))
        self._shapes: dict[Shape, int] = {}
        self._layers: dict[tuple[int, ...], int] = {}
        self._sent = 0, 0
        self._unsent: list[list[Any]] = []  # kept here so that frames before an error are not lost
        self._flow: Plan | Flow | None = None
        self._title, self._stage, self._span = "", "", (0.0, math.inf)
        self._parts: dict[str, tuple[object, list[Shape], int]] = {}

    def setup(self) -> dict[str, Any]:
        """What the player needs to know once."""
        return {
            "sites": [[site.kind, site.name, number(site.fixed_cost)] for site in self.run.instance.sites],
            "bounds": ["LB₁", "LB₂", "UB₁", "UB₂"] if isinstance(self.run, PaperSearch) else [],
            "tree": {
                "size": TREE[2:],
                "nodeWidth": self.tree.node_width,
                "level": LEVEL,
                "readable": READABLE,
                "colours": {outcome: outline for outcome, (_, outline, _) in LOOKS.items()},
            },
            "side": SIDE[2:],
            "chart": [WIDTH, CHART_HEIGHT] if self.with_flow_chart else None,
        }

    @property
    def full(self) -> bool:
        """Whether the tree has outgrown what the player draws."""
        return len(self.tree.marks) > MOST_NODES or self.frames >= MOST_STEPS

    def batch(
        self,
        steps: int | None = None,
        seconds: float = math.inf,
        on_step: Callable[[Step], object] | None = None,
    ) -> dict[str, Any]:
        """Run on for this many steps or seconds, whichever ends first."""
        started = perf_counter()
        for step in islice(self._steps, steps):
            if on_step:
                on_step(step)
            if isinstance(step, Finished):
                self.result = step.result
            if self.result or not self.full:
                self._unsent.append(self._frame(step))
            if perf_counter() - started > seconds:
                break
        self.seconds += perf_counter() - started
        frames, self._unsent, (shapes, layers) = self._unsent, [], self._sent
        self._sent = len(self._shapes), len(self._layers)
        return {
            "frames": frames,
            "shapes": [shape_svg(shape) for shape in islice(self._shapes, shapes, None)],
            "layers": list(islice(self._layers, layers, None)),
            "notice": self._notice(),
            "done": self.result is not None,
        }

    def interrupted(self) -> dict[str, Any]:
        """The last batch, after Ctrl-C broke into `batch`."""
        self._steps = iter([self.run.interrupted()])
        return self.batch()

    def scene(self) -> Scene:
        """The latest frame as a still picture."""
        top = CHART_HEIGHT + 6 if self.with_flow_chart else 0
        scene = Scene(top + TREE.height, "The search tree beside the network and the bounds")
        for name, (_, shapes, _) in self._parts.items():
            scene.add(*(shapes if name == "chart" else moved(shapes, WIDTH - SIDE.width, top)))
        return scene.add(*self.tree.draw(TREE._replace(y=top)))

    def _frame(self, step: Step) -> list[Any]:
        """[node, sentence, ends its node, site states, side layers, flow chart layer, marks, table row]"""
        self.frames, self.sentence = self.frames + 1, str(step)
        node, outside = step.node, isinstance(step, Finished) or not self.run.nodes
        self._stage = "" if outside else stage_of(step, self._stage)
        chart = self.with_flow_chart and self._part(
            "chart", self._stage, lambda: flow_chart(WIDTH, self._stage)
        )
        changed = self.tree.follow(step)
        marks = [
            [mark.number, mark.parent, mark.outcome, self._layer(self.tree.glyph(mark))]
            for mark in changed or ([self.tree.marks[0]] if self.frames == 1 else [])
        ]
        if isinstance(step, Branched):  # a new node's mark also says what is decided in it
            marks[1].append(_states(step.closed))
            marks[2].append(_states(step.opened))
        return [
            None if outside else node.number,
            self.sentence,
            int(isinstance(step, Dropped | Branched | Finished)),
            _states(node),
            [*self._network_layers(step), self._gap_layer()],
            chart,
            marks,
            _table_row(step),
        ]

    def _network_layers(self, step: Step) -> list[int]:
        node, network = step.node, self._network
        state: Callable[[Site], str] = node.state
        flow: Plan | Flow | None
        plan = step.plan if isinstance(step, NewBest) else step.result if isinstance(step, Finished) else None
        if plan and plan.cost < math.inf:
            proved = self.result and self.result.status == "optimal"
            flow, title, state = plan, "The best plan" if proved else "The best plan so far", plan_state(plan)
        else:  # a transportation problem stays on show until the next one
            if isinstance(step, NodeTaken | Finished):
                self._flow, self._title = None, f"Node {node.number}" if self.run.nodes else ""
            if solved := getattr(step, "flow", None):
                which = "CP′" if isinstance(step, Bound) and step.name in ("LB₁", "UB₂") else "T₁"
                self._flow, self._title = solved, f"Node {node.number}, with the flows of {which}"
            flow, title = self._flow, self._title
        focus, look = getattr(step, "site", None), (flow, node.open, node.undecided)
        return [
            self._part(
                "lanes", flow, lambda: network.flows(flow.inbound, flow.outbound) if flow else network.lanes()
            ),
            self._part(
                "sites", look, lambda: network.sites(state, flow.outbound.sum(axis=1) if flow else None)
            ),
            self._part("focus", focus, lambda: network.ring(focus)),
            self._part("customers", None, network.customers),
            self._part("title", title, lambda: [Text(SIDE.width / 2, 9, title, 16, bold=True)]),
        ]

    def _gap_layer(self) -> int:
        best = self.run.best.cost
        lower = self.result.lower_bound if self.result else min(self.run.lower_bound(), best)
        first_lower, first_best = self._span
        self._span = first_lower or lower, best if first_best == math.inf else first_best
        area = Area(0, SIDE.height - 60, SIDE.width, 60)
        return self._part(
            "gap", (lower, best), lambda: gap_bar(area, lower, best, self._span) if lower < math.inf else []
        )

    def _part(self, name: str, key: object, draw: Callable[[], list[Shape]]) -> int:
        """The layer for one part of the picture, drawn again only if its key has changed."""
        if name not in self._parts or self._parts[name][0] != key:
            shapes = draw()
            self._parts[name] = key, shapes, self._layer(shapes)
        return self._parts[name][2]

    def _layer(self, shapes: Iterable[Shape]) -> int:
        return _numbered(self._layers, tuple(_numbered(self._shapes, shape) for shape in shapes))

    def _notice(self) -> str:
        run, notes = self.run, []
        if self.full:
            limit = count(MOST_STEPS, "step") if self.frames >= MOST_STEPS else count(MOST_NODES, "node")
            notes.append(f"Drawing stopped at {limit}.")
            if not self.result:
                notes.append(
                    f"The solver goes on while you play: {count(run.nodes, 'node')} taken, "
                    f"lower bound {number(run.lower_bound())}, best {number(run.best.cost)}."
                )
        return " ".join([*notes, advice(run.name, self.seconds)]).strip()


def _numbered(known: dict[T, int], item: T) -> int:
    return known.setdefault(item, len(known))


def _states(node: Node) -> str:
    states = dict.fromkeys(node.open, "1") | dict.fromkeys(node.undecided, "?")
    return "".join(states.get(site, "0") for site in node.instance.sites)


def _table_row(step: Step) -> list[Any] | None:
    """What a step adds to its node's details: [bound's name, value], or [site's position, Ω, verdict]."""
    if isinstance(step, Bound):
        return [step.name, number(step.value)]
    if isinstance(step, OmegaTest | OpenTest):
        decided = "closed (I)" if isinstance(step, OmegaTest) else "opened (II)"
        verdict = "" if step.site in step.node.undecided else decided
        return [step.node.instance.sites.index(step.site), number(step.omega), verdict]
    return None
