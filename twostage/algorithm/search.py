"""Branch and bound itself: take a node, examine it, then prune it or split it in two."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

from ..checks import require
from ..instance import Instance, Site
from ..node import Node
from ..step import Branched, Dropped, NodeTaken, Step
from .rules import Branching, Choice, Selection, Waiting, checked_site, rule_name
from .run import Options, Run


@dataclass(frozen=True, kw_only=True)
class SearchOptions(Options):
    """The options of every method that grows our tree."""

    branching: Branching | None = None
    selection: str | Selection = "least_bound"

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.branching is None or callable(self.branching), "branching", self.branching, "a function")
        ok = callable(self.selection) or self.selection in ("least_bound", "last_in")
        require(ok, "selection", self.selection, '"least_bound", "last_in" or a function')


Examination = Generator[Step, None, tuple[Choice, Any] | None]
"""Yields steps. Returns None if the node was pruned, or else its choice and what the children inherit."""


class Search(Run):
    """The loop. A method fills in how to start, how to examine a node and where to branch."""

    options_type: ClassVar[type[Options]] = SearchOptions
    options: SearchOptions

    def __init__(self, instance: Instance, options: SearchOptions) -> None:
        super().__init__(instance, options)
        self.node_bound = 0.0  # of the node being examined; `examine` raises it as it learns more
        self.narrowed = False  # whether plans that cannot beat Z̄ have been cut out of that node
        self.nodes_waiting = 0
        self._waiting_bound = 0.0  # the least among the others

    @abstractmethod
    def start(self) -> Generator[Step, None, Any]:
        """Look for a first plan, and return what the root inherits."""

    @abstractmethod
    def examine(self, node: Node, inherited: Any) -> Examination:
        """Bound the node, and decide what can be decided without branching."""

    @abstractmethod
    def branch_site(self, choice: Choice, inherited: Any) -> Site:
        """The method's own branching rule."""

    @abstractmethod
    def branch_reason(self, choice: Choice, inherited: Any, site: Site) -> str:
        """Why that rule chose this site. Called only if somebody reads the sentence."""

    def work(self) -> Iterator[Step]:
        waiting, made = Waiting(self.options.selection), 1
        waiting.add(self.root, (yield from self.start()))
        while waiting and not self.out_of_nodes():
            node, inherited = waiting.take()
            self._waiting_bound, self.node_bound, self.narrowed = waiting.least_bound(), node.bound, False
            self.nodes, self.nodes_waiting, best = self.nodes + 1, len(waiting), self.best.cost
            yield NodeTaken(node, self.nodes, self.nodes_waiting, min(self.lower_bound(), best), best)
            if self.cannot_beat_best():
                yield from self.drop(node, "overtaken")
            elif kept := (yield from self.examine(node, inherited)):
                choice, inherited = kept
                site, why = self._choose(choice, inherited)
                closed = choice.node.child(site, False, made, choice.bound)
                opened = choice.node.child(site, True, made + 1, choice.bound)
                waiting.add(closed, inherited)
                waiting.add(opened, inherited)
                made += 2
                yield Branched(choice.node, site, choice.bound, closed, opened, why)
            self._waiting_bound = self.node_bound = waiting.least_bound()

    def lower_bound(self) -> float:
        return min(self.node_bound, self._waiting_bound)

    def cannot_beat_best(self) -> bool:
        """Whether the node's lower bound has reached Z̄."""
        return self.node_bound >= self.cutoff

    def drop(self, node: Node, reason: str) -> Examination:
        """Prune the node: end its examination with no children."""
        numbers = self.node_bound, self.best.cost
        yield Dropped(
            node, reason, *numbers, self.why_infeasible, narrowed=self.narrowed, _symbol=self.symbol
        )
        return None

    def _choose(self, choice: Choice, inherited: Any) -> tuple[Site, Callable[[], str]]:
        """The site to branch on, and a function that says why."""
        if rule := self.options.branching:
            return checked_site(rule, choice), lambda: f"the rule {rule_name(rule)} chose it"
        site = self.branch_site(choice, inherited)
        return site, lambda: self.branch_reason(choice, inherited, site)
