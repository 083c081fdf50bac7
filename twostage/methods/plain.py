"""The bare loop, with a bound and a heuristic that a student may supply."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from math import inf, isnan
from numbers import Real

import numpy as np

from ..algorithm.rules import Choice, rule_name
from ..algorithm.run import Verdict
from ..algorithm.search import Examination, Search, SearchOptions
from ..algorithm.transport import Transport, transport, why_infeasible
from ..checks import InputError, require
from ..instance import Instance, Site
from ..node import Node, make_node
from ..result import Plan, make_plan
from ..step import Bound, Step
from ..text import listing, number

SLACK = 1e-9  # a bound is wrong only if a plan is cheaper by this share, which is more than rounding


@dataclass(frozen=True, slots=True)
class PlainBound(Bound):
    """A lower bound: from the student's function `rule`, or F if that is empty."""

    rule: str

    def __str__(self) -> str:
        node, start = self.node, f"Lower bound {number(self.value)}"
        if self.rule:
            kept = f" The node keeps its parent's higher bound, {number(node.bound)}."
            return f"{start}, from {self.rule}.{kept if node.bound > self.value * (1 + SLACK) else ''}"
        if not node.open:
            return f"{start}: no site has been opened yet, so no fixed cost is certain."
        return f"{start}: every plan in this node pays the fixed cost of {listing(node.open)}."


@dataclass(frozen=True, slots=True)
class PlanTried(Bound):
    """An upper bound: the cost of opening `sites`, or ∞ if they cannot meet demand. `lead` says why."""

    sites: tuple[Site, ...]
    lead: str

    def __str__(self) -> str:
        start = f"{self.lead} {listing(self.sites) if self.sites else 'no site'}"
        if not self.flow:
            chosen = make_node(self.node.instance, self.sites)
            why = why_infeasible(chosen.instance, chosen.open_plants, chosen.open_warehouses)
            return f"{start}, which cannot meet demand: {why}."
        fixed, shipping = map(number, self.terms)
        worse = f", no better than the incumbent's {number(self.best)}" if self.value >= self.best else ""
        return f"{start}: {fixed} fixed + {shipping} shipping = {number(self.value)}{worse}."


@dataclass(frozen=True, slots=True)
class BoundWrong(Step):
    """The student's function `rule` gave `bound` for the node `claimed`, which holds the cheaper `plan`."""

    rule: str
    claimed: Node
    bound: float
    plan: Plan

    def __str__(self) -> str:
        cost, bound = self.plan.cost, self.bound
        decimals = 2 if number(cost) != number(bound) else 9
        return (
            f"The bound is wrong: {self.rule} says that no plan in node {self.claimed.number} "
            f"costs less than {number(bound, decimals)}, but opening {listing(self.plan.open_sites)} "
            f"is a plan in it and costs {number(cost, decimals)}."
        )


@dataclass(frozen=True, kw_only=True)
class PlainOptions(SearchOptions):
    """`bound(node)` is a cost that no plan in the node goes below. `heuristic(node)` is sites, or None."""

    bound: Callable[[Node], float] | None = None
    heuristic: Callable[[Node], Iterable[Site | str] | None] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, given in (("bound", self.bound), ("heuristic", self.heuristic)):
            require(given is None or callable(given), name, given, "a function that takes a node")


@dataclass(slots=True)
class Claim:
    """What the student's bound said of a node. Claims form a tree, so a plan meets only those above it."""

    node: Node
    bound: float
    children: list[Claim]

    def covers(self, plan: Plan) -> bool:
        """Whether the plan is in the node."""
        opened = set(plan.open_sites)
        return set(self.node.open) <= opened <= {*self.node.open, *self.node.undecided}

    def refuted_by(self, plan: Plan) -> Claim | None:
        """This claim or one below it that the plan shows to be wrong."""
        if not self.covers(plan):
            return None
        if plan.cost < self.bound * (1 - SLACK):
            return self
        return next(filter(None, (child.refuted_by(plan) for child in self.children)), None)


class PlainSearch(Search):
    """Bound the node, try the heuristic's plan, and prune or branch."""

    name = "plain"
    options_type = PlainOptions
    options: PlainOptions

    def __init__(self, instance: Instance, options: PlainOptions) -> None:
        super().__init__(instance, options)
        self._rule = _your("bound", options.bound) if options.bound else ""
        self._claims = Claim(self.root, 0.0, [])
        self._wrong: BoundWrong | None = None
        self._flow: Transport | None = None

    def start(self) -> Generator[Step, None, Claim]:
        yield from ()
        return self._claims

    def examine(self, node: Node, inherited: Claim) -> Examination:
        if self.why_infeasible(node):
            return (yield from self.drop(node, "infeasible"))
        claim, use = Claim(node, self._bound(node), []), self.options
        self.node_bound = max(self.node_bound, claim.bound)
        yield PlainBound(node, "LB", claim.bound, (claim.bound,), self.best.cost, None, self._rule)
        if use.bound:
            inherited.children.append(claim)
            yield from self._check(node, claim, self.best)
        if not node.undecided:
            lead = "Every site is decided, so this node is a single plan. It opens"
            self.node_bound = yield from self._try(node, node.open, lead, f"node {node.number}")
            return (yield from self.drop(node, "solved"))
        if claim.bound == inf:
            lead = "That would mean that the node holds no plan, so try opening"
            yield from self._try(node, node.open + node.undecided, lead, f"node {node.number}")
        if use.heuristic and not self.cannot_beat_best() and (sites := self._suggestion(node)) is not None:
            source = _your("heuristic", use.heuristic)
            yield from self._try(node, sites, f"Try the plan from {source}, which opens", source)
        if self.cannot_beat_best():
            return (yield from self.drop(node, "bound"))
        return Choice(node, self.node_bound), claim

    def branch_site(self, choice: Choice, inherited: Claim) -> Site:
        return choice.undecided[0]

    def branch_reason(self, choice: Choice, inherited: Claim, site: Site) -> str:
        return "it is the first undecided site"

    def lower_bound(self) -> float:
        return self.root.fixed_cost if self._wrong else super().lower_bound()

    def verdict(self) -> Verdict:
        if self._wrong:
            lost = "A cheaper plan may have been pruned, so nothing is proved."
            found = f"The best plan found costs {number(self.best.cost, 3)}."
            return "stopped", self.lower_bound(), f"Stopped. {self._wrong} {lost} {found}"
        status, bound, message = super().verdict()
        if self._rule and status != "infeasible":
            what = "The proof" if status == "optimal" else "That lower bound"
            message += f" {what} rests on {self._rule}, which must never be too high."
        return status, bound, message

    def _try(
        self, node: Node, sites: tuple[Site, ...], lead: str, source: str
    ) -> Generator[Step, None, float]:
        """Cost these sites as a plan."""
        plants, warehouses = (
            [site for site in sites if site.kind == kind] for kind in ("plant", "warehouse")
        )
        self.solves += 1
        flow = transport(self.instance, plants, warehouses, start=self._flow)
        terms = sum(site.fixed_cost for site in sites), flow.value
        shown = flow if flow.feasible else None
        yield PlanTried(node, "UB", sum(terms), terms, self.best.cost, shown, sites, lead)
        self._flow = shown or self._flow
        if shown and (sum(terms) < self.cutoff or self._rule):
            plan = make_plan(self.instance, sites, flow.inbound, flow.outbound)
            better = [self.improve(node, plan, source)] if plan.cost < self.cutoff else []
            yield from self._check(node, self._claims, plan, *better)
        return sum(terms)

    def _check(self, node: Node, claims: Claim, plan: Plan, *first: Step) -> Generator[Step, None, None]:
        """End the run if the plan refutes a claim. That is noted at once, for any step may be the last."""
        if plan.cost < inf and (wrong := claims.refuted_by(plan)):
            self._wrong = BoundWrong(node, self._rule, wrong.node, wrong.bound, plan)
        yield from first
        if self._wrong:
            self.stop_reason = "because the bound is wrong"
            yield self._wrong

    def _bound(self, node: Node) -> float:
        if not self.options.bound:
            return node.fixed_cost
        answer: object = self.options.bound(node)
        if isinstance(answer, Real) and not isinstance(answer, bool):
            with suppress(OverflowError):
                if not isnan(answer):
                    return float(answer)
        hint = " Is a return missing?" if answer is None else ""
        raise InputError(
            f"The bound {rule_name(self.options.bound)} returned {answer!r:.60} at node {node.number}. "
            f"It must return a number: a cost that no plan in the node goes below.{hint}"
        )

    def _suggestion(self, node: Node) -> tuple[Site, ...] | None:
        """The heuristic's sites. They may lie outside the node, but forced sites stay as they are forced."""
        assert self.options.heuristic
        answer, sites = self.options.heuristic(node), self.instance.sites
        if answer is None:
            return None
        start = f"The heuristic {rule_name(self.options.heuristic)} returned"
        end = f"at node {node.number}. It must return a list of the sites to open, or None."
        if isinstance(answer, str | bytes | Mapping | Node) or not np.iterable(answer):
            raise InputError(f"{start} {answer!r:.60} {end}")
        chosen = set(self.root.open)
        for item in answer:
            if isinstance(item, str) and any(item == site.name for site in sites):
                item = self.instance.site(item)
            if not (isinstance(item, Site) and item in sites):
                raise InputError(f"{start} {item!r:.60}, which is not one of this instance's sites, {end}")
            chosen.add(item)
        return tuple(site for site in sites if site in chosen and self.root.state(site) != "closed")


def _your(part: str, function: object) -> str:
    name = rule_name(function)
    return f"your {part}" if name in ("<lambda>", part) else f"your {part} ({name})"
