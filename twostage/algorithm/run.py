"""What every method shares: options, the best plan so far, limits, and the final verdict."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from math import inf
from numbers import Integral, Real
from time import perf_counter
from typing import ClassVar

from ..checks import InputError, require
from ..instance import Instance, Site, require_honoured
from ..node import Node, root_of
from ..result import Plan, Result, Status, make_plan, no_plan
from ..step import Finished, NewBest, Step, under_rules
from ..text import count, listing, number
from .rounding import GAP
from .transport import why_node_falls_short

Verdict = tuple[Status, float, str]


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of every method."""

    time_limit: float | None = None
    node_limit: int | None = None
    force: Mapping[Site | str, bool] = field(default_factory=dict)

    def __post_init__(self) -> None:
        seconds, nodes, force = self.time_limit, self.node_limit, self.force
        ok = seconds is None or (isinstance(seconds, Real) and seconds >= 0)
        require(ok, "time_limit", seconds, "a number of seconds, 0 or more")
        ok = nodes is None or (isinstance(nodes, Integral) and nodes >= 0)
        require(ok, "node_limit", nodes, "a whole number, 0 or more")
        ok = isinstance(force, Mapping) and all(state in (True, False) for state in force.values())
        require(ok, "force", force, "a dictionary from sites to True (open) or False (closed)")
        for switch in fields(self):
            if switch.type == "bool":
                value = getattr(self, switch.name)
                require(value in (True, False), switch.name, value, "True or False")


class Run(ABC):
    """One run of one method on one instance."""

    name: ClassVar[str]
    options_type: ClassVar[type[Options]] = Options
    honours: ClassVar[tuple[str, ...]] = ()  # the wider model's features; it refuses the others
    symbol: ClassVar[str] = ""  # for the incumbent's cost, in sentences

    def __init__(self, instance: Instance, options: Options) -> None:
        require_honoured(instance, f'Method "{self.name}"', self.honours)
        self.instance, self.options = instance, options
        forced: dict[Site, bool] = {}
        for site, state in options.force.items():
            if forced.setdefault(instance.site(site), state) != state:
                raise InputError(f"force: {site} cannot be both open and closed.")
        self.root = root_of(instance, forced)
        self.best = no_plan(instance)
        self.cutoff = inf  # a cost or a bound must be below this to beat Z̄
        self.nodes = self.solves = 0
        self.stop_reason = ""  # set this, and the run ends after the current step
        self._impossible = ""
        self._started = perf_counter()

    @abstractmethod
    def work(self) -> Iterator[Step]:
        """The method itself. It ends when the best plan is proved, or after setting `stop_reason`."""

    @abstractmethod
    def lower_bound(self) -> float:
        """A bound on every plan not yet ruled out. Ctrl-C can ask for it at any moment."""

    @staticmethod
    def why_infeasible(node: Node) -> str:
        """Why the node holds no plan, or "" if no reason shows without a search."""
        return why_node_falls_short(node)

    def steps(self) -> Iterator[Step]:
        """The method's steps until it ends or is stopped, and then `Finished`."""
        self._started = perf_counter()
        limit = self.options.time_limit
        self._impossible = self.why_infeasible(self.root)
        for step in () if self._impossible else self.work():
            yield step
            if limit is not None and self.seconds >= limit:
                self.stop_reason = self.stop_reason or f"at the time limit of {number(limit)} s"
            if self.stop_reason:
                break
        yield self.finish()

    @property
    def seconds(self) -> float:
        """The time since the first step was asked for."""
        return perf_counter() - self._started

    def out_of_nodes(self) -> bool:
        """Stop the run if it may take no more nodes."""
        if self.options.node_limit is not None and self.nodes >= self.options.node_limit:
            self.stop_reason = f"at the limit of {count(self.nodes, 'node')}"
        return bool(self.stop_reason)

    def improve(self, node: Node, plan: Plan, source: str) -> NewBest:
        """Make this plan, which costs less than `cutoff`, the best so far: its cost is the new Z̄."""
        previous, self.best, self.cutoff = self.best.cost, plan, plan.cost * (1 - GAP)
        return NewBest(node, plan, previous, source, _symbol=self.symbol)

    def ship_nothing(self) -> NewBest:
        """With no demand, the best plan opens only what is forced open."""
        plan = make_plan(self.instance, self.root.open, self.best.inbound, self.best.outbound)
        return self.improve(self.root, plan, "shipping nothing")

    def verdict(self) -> Verdict:
        """The status, the lower bound and the message, as things stand."""
        cost = self.best.cost
        if self._impossible or (cost == inf and not self.stop_reason):
            forced = f" with {listing(self.root.closed)} forced closed" if self.root.closed else ""
            why = self._impossible or f"no choice of sites can do so{under_rules(self.instance)}"
            return "infeasible", inf, f"No plan can meet demand{forced}: {why}."
        if not self.stop_reason:
            return (
                "optimal",
                cost,
                f"No plan costs less than {number(cost, 3)}: proved in {count(self.nodes, 'node')}.",
            )
        bound = min(self.lower_bound(), cost)
        found = f"The best plan so far costs {number(cost, 3)}" if cost < inf else "There is no plan yet"
        return (
            "stopped",
            bound,
            f"Stopped {self.stop_reason}. {found}, and none can cost less than {number(bound, 3)}.",
        )

    def interrupted(self) -> Finished:
        """The last step, when Ctrl-C has broken into `steps`."""
        self.stop_reason = "by an interrupt (Ctrl-C)"
        return self.finish()

    def finish(self) -> Finished:
        """The last step, which holds the result."""
        status, bound, message = self.verdict()
        result = Result(
            **vars(self.best),
            status=status,
            message=message,
            lower_bound=bound,
            method=self.name,
            nodes=self.nodes,
            solves=self.solves,
            seconds=self.seconds,
        )
        return Finished(self.root, result)
