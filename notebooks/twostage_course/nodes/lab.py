"""A node that the student composes by clicking. Every widget of the lesson shows parts of one."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from twostage.algorithm.transport import Transport, why_node_falls_short, why_open_fall_short
from twostage.instance import Instance, Site
from twostage.node import Node, make_node
from twostage.views.network import Network, clicked_site
from twostage.views.scene import Area, Scene, paragraph
from twostage.views.widgets import View, menu

from ..following import refill
from ..lemmas.common import CaseLab, Lacking, places
from .facts import t1_of
from .ready import FEASIBLE, READY, ROOT, ready, tree_nodes

OWN = "Your own"


class Part:
    """One thing to see in a node: its controls, and its picture beside the network."""

    controls: Sequence[Any] = ()
    needs_omega = True
    """Whether it has nothing to show unless T₁ is feasible and a site is undecided."""

    def height(self, instance: Instance) -> float:
        """The room that it needs in any node of the instance."""
        return 0

    def fit(self, node: Node, name: str, new: bool) -> None:
        """Set the controls for this node. `name` is what the menu of parts shows.

        `new` is False if only a click or the instance's numbers have changed the node.
        """

    def changed(self, control: Any) -> None:
        """One of its controls has a new value."""

    def draw(self, scene: Scene, node: Node) -> str:
        """Draw the network and its own picture. Returns the caption."""
        raise NotImplementedError


def draw_network(
    scene: Scene,
    node: Node,
    flow: Transport | None,
    focus: Site | None = None,
    height: float = 0,
    shares: Mapping[Site, float] | None = None,
) -> None:
    """The left half of every picture."""
    network = Network(node.instance, Area(0, 0, 420, height or scene.height))
    flow = flow if flow and flow.feasible else None
    scene.add(*network.draw(node.state, flow, focus=focus, clickable=True, shares=shares))


def draw_advice(scene: Scene, node: Node, advice: str, height: float = 0) -> None:
    """The network, and advice where the part's own picture would be."""
    draw_network(scene, node, None, height=height)
    scene.add(*paragraph(480, 130, advice, 380, 18, "muted"))


def without_t1(node: Node) -> str:
    """What a node lacks while T₁ is infeasible, and why."""
    why = why_open_fall_short(node)
    return f"T₁ is infeasible: {why}. With no V₁ to save from, there is no Ω, reduction, LB₂ or UB₁."


class NodeLab(CaseLab):
    """A click takes a site from undecided to open to closed. A menu holds ready-made nodes.

    `start` names the one to open on. If the instance lacks it, the widget opens on the nearest thing.
    """

    def __init__(
        self,
        title: str,
        instance: Instance,
        parts: Mapping[str, Part],
        start: str = FEASIBLE,
        label: str = "Show",
        first: str = "",
    ) -> None:
        self.parts, self._start = parts, start
        self._places: object = None
        self._wanted = ""  # a ready-made node that the instance lacks
        self.node: Node
        self._chosen = False  # whether the node is the student's choice
        self.preset = self.case_menu = menu("Node", [])
        self.shown = menu(label, list(parts), value=first or next(iter(parts)))
        own = dict.fromkeys(control for part in parts.values() for control in part.controls)
        super().__init__(title, instance, [self.preset, *[self.shown] * (len(parts) > 1), *own])

    @property
    def part(self) -> Part:
        """The one on show."""
        return self.parts[self.shown.value]

    def uses(self, control: Any) -> bool:
        return control is self.shown or control in self.part.controls

    def fit(self) -> None:
        instance = self.instance
        self.height = max(
            370, 44 * max(instance.shape) + 24, *(p.height(instance) for p in self.parts.values())
        )
        self._tree = tree_nodes(instance)
        if self._wanted:
            self._go_to(self._wanted)
        elif self._places == places(instance) and (self._chosen or t1_of(self._carried(self.node)).feasible):
            node = self._carried(self.node)
            names = {ROOT: make_node(instance)} | self._tree
            self._show(node, next((n for n in names if names[n].decisions == node.decisions), OWN), new=False)
        else:
            self._chosen = False
            self._go_to(self._opening())

    def changed(self, control: Any) -> None:
        if control is self.preset:
            self._chosen, self._wanted = True, control.value
            self._try(self.instance)
        elif self.obstacle:
            return
        elif control is self.shown:
            self.part.fit(self.node, self.shown.value, new=False)
        else:
            self.part.changed(control)

    def click(self, key: str) -> None:
        site, states = clicked_site(self.instance, key), self.node.decisions
        before = states.pop(site, None)
        if before is not False:
            states[site] = before is None
        opened, closed = ([s for s in self.instance.sites if states.get(s) is now] for now in (True, False))
        self._chosen = True
        self._show(make_node(self.instance, opened, closed), OWN, new=False)

    def draw(self) -> View:
        node, scene = self.node, Scene(self.height, self.title)
        if why := why_node_falls_short(node):
            draw_advice(scene, node, "Click a closed site to make it undecided.")
            said = "The node holds no plan, so it needs no bound: the solver prunes it."
            return View(scene, f"Even with every undecided site open, demand cannot be met: {why}. {said}")
        if self.part.needs_omega and not t1_of(node).feasible:
            draw_advice(
                scene, node, "Click undecided sites to open them, until the open ones can meet demand."
            )
            return View(scene, without_t1(node))
        if self.part.needs_omega and not node.undecided:
            draw_advice(scene, node, "Click a site, or choose another node.")
            return View(scene, "Every site is decided, so none has an Ω.")
        return View(scene, self.part.draw(scene, node))

    def _carried(self, node: Node) -> Node:
        """The same decisions, among this instance's numbers."""
        return make_node(self.instance, node.open, node.closed)

    def _opening(self) -> str:
        for name in (self._start, FEASIBLE):
            if name == FEASIBLE and self._tree:
                return next(iter(self._tree))
            with suppress(Lacking):
                ready(self.instance, name)
                return name
        return ROOT

    def _go_to(self, name: str) -> None:
        if name in READY:
            node = ready(self.instance, name)
        elif name in self._tree:
            node = self._tree[name]
        else:  # the student's own stays as it is
            node = (
                self._carried(self.node)
                if self._places == places(self.instance)
                else make_node(self.instance)
            )
        self._show(node, name, new=True)

    def _show(self, node: Node, name: str, new: bool) -> None:
        self.node, self._places, self._wanted = node, places(self.instance), ""
        names = [each for each in READY if each != FEASIBLE or not self._tree]
        options = tuple((each, each) for each in dict.fromkeys([*self._tree, *names, OWN, name]))
        if options != tuple(self.preset.options):
            refill(self.preset, options)
        self.preset.value = name
        for part in dict.fromkeys(self.parts.values()) if new else [self.part]:
            part.fit(node, self.shown.value, new)
