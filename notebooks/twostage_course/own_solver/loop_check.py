"""A student's loop, run with parts of ours that watch how it uses them."""

from collections import Counter
from collections.abc import Callable, Sequence
from math import inf
from typing import Any

from twostage.algorithm.rules import Choice
from twostage.instance import Instance, Site
from twostage.node import Node, make_node
from twostage.text import number

from .bound_check import free_bound
from .calling import Fault, Part, decided
from .cases import cheapest_plan, differ, least_cost, small_instances

MOST_VISITS = 50  # to one node, by one part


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
        self.parts = self.bound, self.heuristic, self.branching, self.selection

    def bound(self, node: Node) -> float:
        return self._bound(self._note("bound", node))

    def heuristic(self, node: Node) -> Any:
        return self._heuristic(self._note("heuristic", node))

    def branching(self, choice: Choice) -> Site:
        if not isinstance(choice, Choice):
            raise Fault(f"Your loop gave branching {choice!r:.40}. Give it ts.Choice(node, its bound).")
        node = self._note("branching", choice.node)
        if not node.undecided:
            raise Fault("Your loop branches where every site is decided. Such a node is just one plan.", node)
        return node.undecided[-1]

    def selection(self, nodes: Sequence[Node]) -> Node:
        if isinstance(nodes, Node) or not nodes:
            raise Fault(f"Your loop gave selection {nodes!r:.40}. Give it the list of waiting nodes.")
        node = self._note("selection", list(nodes)[-1])
        if self._bound is free_bound and node.decisions and not node.bound:
            raise Fault("Your children carry no bound, so best-first cannot work. Pass it to node.child.")
        return node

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

    def _note(self, part: str, node: Node) -> Node:
        if not isinstance(node, Node):
            raise Fault(f"Your loop gave {part} {node!r:.40}, which is not a node.")
        visit = part, frozenset(node.open), frozenset(node.undecided)
        self.calls[part] += 1
        self._visits[visit] += 1
        if self._visits[visit] > MOST_VISITS:
            raise Fault(
                f"Your loop would never end: it keeps coming back to the node with {decided(node)}. "
                "Remove a node from the waiting list when you take it, and add only its children."
            )
        return node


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
