"""A student's loop, run with parts of ours that watch how it uses them."""

from collections import Counter
from collections.abc import Callable, Sequence
from math import inf
from numbers import Real
from typing import Any

from twostage.algorithm.rules import Choice
from twostage.instance import Instance, Site
from twostage.node import Node, make_node
from twostage.text import number

from .bound_check import free_bound
from .calling import Fault, Part, decided
from .cases import cheapest_plan, differ, exceeds, least_cost, small_instances

MOST_VISITS = 50  # to one node, by one part
CHILD = "node.child(site, opened, number, value)"

Key = tuple[frozenset[Site], frozenset[Site]]  # a node's open sites, and its undecided ones


class Trial:
    """The four parts for one run of the loop on one instance."""

    def __init__(
        self,
        instance: Instance,
        bound: Callable[[Node], float],
        heuristic: Callable[[Node], Any] = lambda node: None,
    ) -> None:
        self.root, self._bound, self._heuristic = make_node(instance), bound, heuristic
        self.calls: Counter[str] = Counter()
        self._visits: Counter[tuple[str, frozenset[Site], frozenset[Site]]] = Counter()
        self._values: dict[Key, float] = {}  # what `bound` has said
        self._parents: dict[Key, Node] = {}  # of the children that are due
        self._numbers: set[float] = set()
        self._waiting: list[Node] = []  # as `selection` last saw them
        self.parts = self.bound, self.heuristic, self.branching, self.selection

    def bound(self, node: Node) -> float:
        value = self._bound(self._note("bound", node))
        self._values[_key(node)] = value
        return value

    def heuristic(self, node: Node) -> Any:
        return self._heuristic(self._note("heuristic", node))

    def branching(self, choice: Choice) -> Site:
        if not isinstance(choice, Choice):
            raise Fault(f"Your loop gave branching {choice!r:.40}. Give it ts.Choice(node, its bound).")
        node = self._note("branching", choice.node)
        if not node.undecided:
            raise Fault("Your loop branches where every site is decided. Such a node is just one plan.", node)
        value, site = self._values.get(_key(node), -inf), node.undecided[-1]
        if not isinstance(choice.bound, Real) or exceeds(value, choice.bound):
            raise Fault(
                f"Your loop gave ts.Choice the bound {choice.bound!r:.40}, but bound(node) is "
                f"{number(value)}. Give it that value."
            )
        self._parents |= {_key(node.decide(site, opened)): node for opened in (False, True)}
        return site

    def selection(self, nodes: Sequence[Node]) -> Node:
        if isinstance(nodes, Node) or not nodes:
            raise Fault(f"Your loop gave selection {nodes!r:.40}. Give it the list of waiting nodes.")
        before, self._waiting = self._waiting, list(nodes)
        taken = self._note("selection", _middle(self._waiting))
        old, now = set(map(id, before)), set(map(id, self._waiting))
        if before and id(_middle(before)) in now and old - now:
            raise Fault(
                "Your loop leaves the selected node on the waiting list, and removes another. That one is "
                "never searched, and this one may come back for ever. selection may return any waiting "
                "node, so use waiting.remove(node), not pop."
            )
        for node in self._waiting:
            if id(node) not in old and isinstance(node, Node) and _key(node) in self._parents:
                self._check_child(node, self._parents.pop(_key(node)))
        return taken

    def run(self, loop: Part) -> Counter[str]:
        """How often the loop calls each part. If it misses the optimum, say what went wrong."""
        cost = loop.number(self.root.instance, *self.parts)
        best, said = least_cost(self.root), f"On this instance your loop returned {number(cost)}"
        if not differ(cost, best):
            return self.calls
        if best == inf:
            raise Fault(
                f"{said}, but capacity falls short of demand. With no plan, return math.inf.", self.root
            )
        opened, undecided = ({visit[side] for visit in self._visits} for side in (1, 2))
        sizes = {len(a) + len(b) for _, a, b in self._visits}
        if cost < best:
            why = "No plan costs so little. A bound is not a plan: let only a plan's cost become the best."
        elif len(undecided) == 1:
            why = "It never took a node below the root."
        elif len(opened) == 1 or len(sizes) == 1:
            why = (
                f"It never {'opened' if len(opened) == 1 else 'closed'} a site: branching makes two children."
            )
        elif cost == inf:
            why = "The heuristic may always say None, so cost the plan of a node with no undecided site."
        else:
            why = "Go on until no node waits, and replace the best cost only by a lower one."
        raise Fault(f"{said}, but the optimum is {number(best)}. {why}", self.root, cheapest_plan(self.root))

    def _check_child(self, child: Node, parent: Node) -> None:
        """Its bound may be its parent's or any better valid one, and its number any new one."""
        if child.depth == parent.depth:
            raise Fault(f"Your children carry no bound or number of their own. Make them with {CHILD}.")
        value = self._values.get(_key(parent), -inf)
        swapped = f"Your loop gives node.child its arguments in the wrong order. It is {CHILD}."
        if isinstance(child.number, bool) or not all(
            isinstance(x, Real) for x in (child.number, child.bound)
        ):
            raise Fault(f"In {CHILD}, the last two must be numbers. Are your arguments in that order?")
        if exceeds(value, child.bound) or exceeds(child.bound, least_cost(child)):
            trouble = f"Your loop gave a child the bound {number(child.bound)}, where bound(node) is "
            trouble += f"{number(value)}. Best-first goes by it, so pass value = bound(node) to node.child."
            trouble += " node.bound is older: it is the bound of the node's parent." * (
                child.bound == parent.bound
            )
        elif child.number in self._numbers:
            trouble = f"Your loop gave two nodes the number {number(child.number)}, so depth-first cannot "
            trouble += "tell which is newer. Add 1 to the number for each child."
        else:
            self._numbers.add(child.number)
            return
        raise Fault(swapped if isinstance(child.number, float) and child.number == value else trouble)

    def _note(self, part: str, node: Node) -> Node:
        if not isinstance(node, Node):
            raise Fault(f"Your loop gave {part} {node!r:.40}, which is not a node.")
        if node.instance is not self.root.instance:
            raise Fault(f"Your loop gave {part} a node of another instance. Start from root(instance).")
        if part != "selection" and least_cost(node) == inf:
            raise Fault(
                f"Your loop gave {part} the node with {decided(node)}, which holds no plan. The parts are "
                "checked only on nodes that hold one, and may fail on others. First prune by infeasibility.",
                node,
            )
        visit = part, *_key(node)
        self.calls[part] += 1
        self._visits[visit] += 1
        if self._visits[visit] > MOST_VISITS:
            raise Fault(
                f"Your loop would never end: it keeps coming back to the node with {decided(node)}. "
                "Remove a node from the waiting list when you take it, and add only its children."
            )
        return node


def _key(node: Node) -> Key:
    return frozenset(node.open), frozenset(node.undecided)


def _middle(nodes: list[Node]) -> Node:
    """The node to select. A loop that removes the first or the last would get away with either."""
    return nodes[(len(nodes) - 1) // 2]


def check_loop(function: Callable[..., float], seed: int = 0) -> str:
    """It must find the optimum with any valid parts, use all four, and prune."""
    loop, instances = Part("loop", function), small_instances(seed)[::-3][::-1]
    largest = instances[-1]
    for instance in [*instances, largest.replace(capacity=[1] * len(largest.warehouses))]:
        Trial(instance, lambda node: node.fixed_cost).run(loop)
        Trial(instance, free_bound, lambda node: node.open + node.undecided).run(loop)
        Trial(instance, free_bound, lambda node: node.open).run(loop)
    calls = Trial(largest, free_bound).run(loop)
    for part in "bound", "heuristic", "branching", "selection":
        if not calls[part]:
            raise Fault(f"Your loop finds the optimum, but it never calls the {part} that it is given.")
    ideal = Trial(largest, least_cost, lambda node: cheapest_plan(node).open_sites)
    if (branchings := ideal.run(loop)["branching"]) > 1:
        raise Fault(
            "Your loop finds the optimum, but prunes too little. Given an exact bound, and a heuristic "
            f"that finds the optimum at the root, it still branched {branchings} times. Keep the "
            "heuristic's cost, and prune a node whose bound is the best cost or more: a tie gains nothing."
        )
    return (
        f"Your loop found the optimum of {len(instances)} instances with three sets of parts, saw that "
        "another has no plan, and prunes when it may."
    )
