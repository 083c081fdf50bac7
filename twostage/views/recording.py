"""A search turned into frames that the player in `static/` can show forwards and backwards.

A frame names its pictures by number. Each distinct shape, and each distinct list of shapes (a layer),
is sent once, so a frame costs little more than its sentence.
"""

import math
from collections.abc import Callable, Generator, Hashable, Iterable, Mapping
from itertools import islice
from time import perf_counter
from typing import Any, TypeVar

from ..algorithm.run import Run
from ..instance import Site
from ..methods.plain import PlanTried
from ..node import Node
from ..result import Plan, Result
from ..solving import advice
from ..step import Bound, Branched, Dropped, Finished, Flow, NewBest, NodeTaken, OmegaTest, OpenTest, Step
from ..text import count, number
from .costs import cost_table, costs_of
from .gauges import CHART_HEIGHT, flow_chart, gap_bar, stage_of
from .network import Network, how_open, plan_state, state_of
from .scene import WIDTH, Area, Scene, Shape, Text, moved
from .slices import work_on
from .svg import shape_svg
from .tree import KEY_HEIGHT, LEVEL_ROWS, LOOKS, READABLE, ROW, Tree, tree_key

MOST_NODES = 3000
MOST_STEPS = 150_000
TREE = Area(0, 0, 470, 384)
SIDE = Area(0, 0, 402, 384)  # a title, the network, and the bounds

T = TypeVar("T", bound=Hashable)


class Recording:
    """Advances a run on demand. Each `batch` holds what the player does not have yet."""

    def __init__(self, run: Run, with_flow_chart: bool = False) -> None:
        self.run, self.tree, self.with_flow_chart = run, Tree(run.instance), with_flow_chart
        self.plain = not run.symbol  # a method that is taught before the paper is shown without its symbols
        self.result: Result | None = None
        self.sentence, self.seconds, self.frames = "", 0.0, 0
        self._steps = run.steps()
        self._network = Network(run.instance, Area(0, 18, SIDE.width, SIDE.height - 80), plain=self.plain)
        self._costs = cost_table(run.instance, WIDTH)
        self._shapes: dict[Shape, int] = {}
        self._layers: dict[tuple[int, ...], int] = {}
        self._sent = 0, 0
        self._unsent: list[list[Any]] = []  # kept here so that frames before an error are not lost
        self._flow: Plan | Flow | None = None
        self._shares: Mapping[Site, float] | None = None
        self._title, self._stage, self._span, self._flows = "", "", (0.0, math.inf), 0
        self._parts: dict[str, tuple[object, list[Shape], int]] = {}
        self._moments: dict[int, tuple[Node, float | None]] = {0: (run.root, None)}

    def setup(self) -> dict[str, Any]:
        """What the player needs to know once."""
        return {
            "sites": [[site.kind, site.name, number(site.fixed_cost)] for site in self.run.instance.sites],
            "root": _states(self.run.root),
            "plain": self.plain,
            "bounds": ["LB₁", "LB₂", "UB₁", "UB₂"] if self.run.name == "paper" else [],
            "tree": {
                "size": TREE[2:],
                "nodeWidth": self.tree.node_width,
                "row": ROW,
                "levelRows": LEVEL_ROWS,
                "readable": READABLE,
                "colours": {outcome: outline for outcome, (_, outline, _) in LOOKS.items()},
                "key": shape_svg(tree_key(Area(-TREE.width / 2, 0, TREE.width, 0))),
                "keyHeight": KEY_HEIGHT,
            },
            "side": SIDE[2:],
            "chart": [WIDTH, CHART_HEIGHT] if self.with_flow_chart else None,
            "costs": [WIDTH, self._costs.height, "".join(map(shape_svg, self._costs.shapes))],
        }

    def moment(self, node: int) -> tuple[Node, float]:
        """A node as it was when taken, and the best cost then. If it still waits, the best cost now."""
        taken, best = self._moments[node]
        return taken, self.run.best.cost if best is None else best

    @property
    def full(self) -> bool:
        """Whether the tree has outgrown what the player draws."""
        return len(self.tree.marks) > MOST_NODES or self.frames >= MOST_STEPS

    def work(self, on_step: Callable[[Step], object] | None = None) -> Generator[None, None, None]:
        """Record a step at a time. `take` hands the frames over."""
        started = perf_counter()
        for step in self._steps:
            if on_step:
                on_step(step)
            if isinstance(step, Finished):
                self.result = step.result
            if self.result or not self.full:
                self._unsent.append(self._frame(step))
            self.seconds += perf_counter() - started
            yield
            started = perf_counter()

    def batch(
        self,
        steps: int | None = None,
        seconds: float = math.inf,
        on_step: Callable[[Step], object] | None = None,
    ) -> dict[str, Any]:
        """Run on for this many steps or seconds, whichever ends first, and take the frames."""
        work_on(self.work(on_step), steps, seconds)
        return self.take()

    def take(self) -> dict[str, Any]:
        """What has been recorded since the last call."""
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
            if name != "shading":  # a still gets its own with the unit costs
                scene.add(*(shapes if name == "chart" else moved(shapes, WIDTH - SIDE.width, top)))
        return scene.add(*self.tree.draw(TREE._replace(y=top)))

    def _frame(self, step: Step) -> list[Any]:
        """[node, sentence, ends its node, site states, side layers, chart layer, marks, rows, costs layer]"""
        self.frames, self.sentence = self.frames + 1, str(step)
        starred = any(mark.best for mark in self.tree.marks.values()) if isinstance(step, Finished) else True
        if not starred and self.run.best.cost < math.inf:
            self.sentence += " The best plan was found before node 0, so no node has the ★."
        node, outside = step.node, isinstance(step, Finished) or not self.run.nodes
        self._stage = "" if isinstance(step, Finished) else stage_of(step, self._stage)
        chart = self.with_flow_chart and self._part(
            "chart", self._stage, lambda: flow_chart(WIDTH, self._stage, self.run.name)
        )
        changed = self.tree.follow(step)
        marks = [
            [mark.number, mark.parent, mark.outcome, self._layer(self.tree.glyph(mark)), mark.lines]
            for mark in changed or ([self.tree.marks[0]] if self.frames == 1 else [])
        ]
        if isinstance(step, NodeTaken):
            self._moments[node.number] = node, step.best
        elif isinstance(step, Branched):  # a new node's mark also says what is decided in it
            for mark, child in zip(marks[1:], (step.closed, step.opened), strict=True):
                mark.append(_states(child))
                self._moments[child.number] = child, None
        *side, shading = self._network_layers(step)
        return [
            None if outside else node.number,
            self.sentence,
            int(isinstance(step, Dropped | Branched | Finished)),
            _states(node),
            [*side, self._gap_layer()],
            chart,
            marks,
            self._details(step),
            shading,
        ]

    def _network_layers(self, step: Step) -> list[int]:
        """The side's layers, and last the shading of the unit costs."""
        node, network = step.node, self._network
        if isinstance(step, NodeTaken | Finished):
            self._flow, self._shares, self._title = (
                None,
                None,
                f"Node {node.number}" * isinstance(step, NodeTaken),
            )
        solved = None if isinstance(step, PlanTried) else getattr(step, "flow", None)
        if solved:  # it stays on show until the next one
            which = "CP′" if isinstance(step, Bound) and step.name in ("LB₁", "UB₂") else "T₁"
            self._flows += solved is not self._flow
            self._flow, self._shares = solved, getattr(step, "shares", None)
            self._title = f"Node {node.number}, with the flows of {'its relaxation' if self.plain else which}"
        state: Callable[[Site], str] = node.state
        flow, shares, title, shown = self._flow, self._shares, self._title, self._flow and self._flows
        plan = step.plan if isinstance(step, NewBest) else step.result if isinstance(step, Finished) else None
        if plan and plan.cost < math.inf:
            proved = self.result and self.result.status == "optimal"
            title, shown = "The best plan" if proved else "The best plan so far", -self.frames
            flow, shares, state = plan, None, plan_state(plan)
        elif isinstance(step, PlanTried):
            title, shown = f"Node {node.number}: the plan tried", -self.frames
            flow, state = step.flow, state_of(step.sites)
        focus, look = getattr(step, "site", None), (shown, node.open, node.undecided)
        return [
            self._part("lanes", shown, lambda: network.traffic(flow)),
            self._part("sites", look, lambda: network.loaded_sites(state, flow, shares=shares)),
            self._part("focus", focus, lambda: network.ring(focus)),
            self._part("customers", None, network.customers),
            self._part("title", title, lambda: [Text(SIDE.width / 2, 9, title, 16, bold=True)]),
            self._part("shading", shown, self._shading),
        ]

    def _shading(self) -> list[Shape]:
        costs = costs_of(self._parts["lanes"][1])
        return self._costs.shading(costs.used if costs else ())

    def _details(self, step: Step) -> list[list[Any]]:
        """What a step adds to its node's details: [bound's name, value], or [site's position, its cells]."""
        place = step.node.instance.sites.index
        if isinstance(step, Bound):
            shares = getattr(step, "shares", {})
            rows = [[place(site), how_open(shares[site])] for site in step.node.undecided if site in shares]
            name = ("Lower bound" if step.lower else "Plan tried") if self.plain else step.name
            return [[name, number(step.value)], *rows]
        if isinstance(step, OmegaTest | OpenTest):
            decided = "closed (I)" if isinstance(step, OmegaTest) else "opened (II)"
            return [
                [place(step.site), number(step.omega), "" if step.site in step.node.undecided else decided]
            ]
        return []

    def _gap_layer(self) -> int:
        best = self.run.best.cost
        lower = self.result.lower_bound if self.result else min(self.run.lower_bound(), best)
        first_lower, first_best = self._span
        self._span = first_lower or lower, best if first_best == math.inf else first_best
        area = Area(0, SIDE.height - 60, SIDE.width, 60)
        return self._part(
            "gap",
            (lower, best),
            lambda: gap_bar(area, lower, best, self._span, self.plain) if lower < math.inf else [],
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
