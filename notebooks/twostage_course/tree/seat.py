"""Be the solver: pick the node, call drop or keep, and pick the site."""

import math

from twostage.algorithm.rules import Choice, paper_branching, paper_reason
from twostage.instance import Instance, Site
from twostage.node import Node, capacity_of
from twostage.solving import solve
from twostage.step import Dropped, NewBest, OmegaTest, OpenTest
from twostage.text import count, listing, number
from twostage.views.network import Network, clicked_site, plan_state
from twostage.views.scene import Area, Box, Hotspot, Scene, Shape, Text, table
from twostage.views.tree import Tree
from twostage.views.widgets import Button, Lab, View

from .game import Move, Position, replay

PROMPTS = {
    "node": "Click a waiting node to take it.",
    "call": "Read the numbers under the network. Drop node {}, or keep it?",
    "site": "Click an undecided site (marked ?) to branch on.",
}


class BeTheSolver(Lab):
    """The package does the arithmetic. Every choice is the student's, and is scored against the paper's."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.paper = instance, solve(instance)
        self.drop, self.keep = (
            Button("Drop", lambda: self.call("drop")),
            Button("Keep", lambda: self.call("keep")),
        )
        self.back = Button("Undo", self.undo)
        self.restart()
        super().__init__(
            "Be the solver", [self.drop, self.keep, self.back, Button("Start again", self.restart)]
        )

    def restart(self) -> None:
        """Forget every move."""
        self.wrong_calls = 0
        self._set([], "You are the solver, and the root has been examined for you.")

    def undo(self) -> None:
        """Take back the last move."""
        self._set(self.moves[:-1], "Undone.")

    def call(self, call: str) -> None:
        """Accept a right call, and explain a wrong one."""
        verdict = self.position.verdict
        if self.position.asks != "call" or verdict is None:
            return
        if isinstance(verdict, Dropped):
            right, why = call == "drop", str(verdict)
            why = why if right else "Keeping it would only waste work: " + why.partition(": ")[2]
        else:
            right = call == "keep"
            bound, best = number(verdict.bound), number(self._best())
            why = f"Its bound {bound} is below Z̄ = {best}, so it may hold a better plan."
            why += "" if right else self._cost_of_dropping(verdict.node)
        self.wrong_calls += not right
        self._set(
            [*self.moves, (call, None)] if right else self.moves,
            f"{'✓ Right.' if right else '✕ Wrong.'} {why}",
        )

    def click(self, key: str) -> None:
        position = self.position
        if key.startswith("node-"):
            chosen = [node for node in position.waiting if key == f"node-{node.number}"]
            if position.asks == "node" and chosen:
                self._take(chosen[0], min(position.waiting, key=lambda node: node.bound))
        elif position.asks == "site" and isinstance(position.verdict, Choice):
            self._branch(position.verdict, clicked_site(self.instance, key))
        else:
            self.feedback = "It is not time to pick a site."

    def _take(self, node: Node, least: Node) -> None:
        agrees = node.bound == least.bound
        remark = f"The paper would take node {least.number}, whose bound {number(least.bound)} is the least."
        remark = "✓ The paper's rule agrees: no waiting node's bound is smaller." if agrees else remark
        self._set([*self.moves, (node.number, agrees)], remark)

    def _branch(self, choice: Choice, site: Site) -> None:
        if site not in choice.undecided:
            self.feedback = f"{site} is already {choice.node.state(site)} in this node."
            return
        paper = paper_branching(choice)
        opening = "✓ The paper's rule agrees" if site is paper else f"Allowed. The paper would pick {paper}"
        self._set([*self.moves, (site, site is paper)], f"{opening}: {paper_reason(choice, paper)}.")

    def _set(self, moves: list[tuple[Move, bool | None]], feedback: str) -> None:
        """Each move comes with whether the paper's rule agrees, if it was a free choice."""
        self.moves, self.feedback = moves, feedback
        self.position: Position = replay(self.instance, [move for move, _ in moves])
        self.drop.disabled = self.keep.disabled = self.position.asks != "call"
        self.back.disabled = not moves

    def _best(self) -> float:
        return min((step.cost for step in self.position.steps if isinstance(step, NewBest)), default=math.inf)

    def _cost_of_dropping(self, node: Node) -> str:
        inside = solve(self.instance, force=node.decisions).cost
        if inside < self._best():
            return f" In fact it holds one that costs {number(inside)}, and you would have lost it."
        return " As it happens it holds none, but nothing known so far proves that."

    def view(self) -> View:
        position, tree = self.position, Tree(self.instance, self.position.steps)
        asks, node = position.asks, position.steps[-1].node
        scene = Scene(392, "Your tree, and the node that you are looking at")
        waiting = [each.number for each in position.waiting] if asks == "node" else []
        scene.add(
            *tree.draw(Area(0, 0, 470, 368), node.number if asks in ("call", "site") else None, waiting)
        )
        network = Network(self.instance, Area(478, 0, 402, 236))
        if asks in ("call", "site"):
            omega = position.verdict.omega if isinstance(position.verdict, Choice) else {}
            notes: dict[Site | int, str] = {site: f"Ω = {number(value)}" for site, value in omega.items()}
            scene.add(*network.draw(node.state, notes=notes, clickable=True), *self._facts(node, tree))
        else:
            plans = [step.plan for step in position.steps if isinstance(step, NewBest)]
            scene.add(*(network.draw(plan_state(plans[-1]), plans[-1]) if plans else network.draw()))
            scene.add(
                Text(
                    679,
                    250,
                    f"The best plan{' so far' if asks else ''}: Z̄ = {number(self._best())}",
                    bold=True,
                )
            )
            scene.add(*_chips(position.waiting if waiting else ()))
        choices = [agrees for _, agrees in self.moves if agrees is not None]
        score = (
            f"Your tree: {count(len(tree.marks), 'node')} (the paper's: {self.paper.nodes}).  "
            f"Choices like the paper's: {sum(choices)} of {len(choices)}.  Wrong calls: {self.wrong_calls}."
        )
        scene.add(Text(6, 381, score, 16, "blue", "start", bold=True))
        prompt = PROMPTS[asks].format(node.number) if asks else f"Done. {position.steps[-1]}"
        return View(scene, f"{self.feedback}\n▶ {prompt}")

    def _facts(self, node: Node, tree: Tree) -> list[Shape]:
        reduced = [
            step.site
            for step in self.position.steps
            if isinstance(step, OmegaTest | OpenTest) and step.node.number == node.number
            if step.site not in step.node.undecided
        ]
        room = capacity_of(node.open_warehouses + node.undecided_warehouses)
        verdict = self.position.verdict
        rows = [
            [f"Node {node.number}", ""],
            ["Lower bound", number(verdict.bound if verdict else tree.marks[node.number].bound)],
            ["Best cost so far, Z̄", number(self._best())],
            ["Capacity not closed", f"{number(room)}, for demand {number(self.instance.total_demand)}"],
            ["Decided by reductions", listing(reduced, 2)],
        ]
        return table(486, 238, rows, [180, 210])


def _chips(waiting: tuple[Node, ...]) -> list[Shape]:
    """The newest waiting nodes again, as buttons that stay legible however large the tree grows."""
    shapes: list[Shape] = []
    for place, node in enumerate(waiting[-9:]):
        area = Area(482 + place % 3 * 133, 268 + place // 3 * 33, 128, 28)
        label = f"Node {node.number}: {number(node.bound, 1)}"
        shapes += [Box(area, "paper", "muted", dashed=True), Text(area.x + 64, area.y + 14, label, 15)]
        shapes.append(Hotspot(area, label, f"node-{node.number}"))
    return shapes
