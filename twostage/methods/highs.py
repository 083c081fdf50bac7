"""The same problem handed to a general integer programming solver, HiGHS. `model.py` writes it down."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import compress
from queue import Empty, SimpleQueue
from threading import Event, Thread, main_thread
from typing import TYPE_CHECKING, Any

import numpy as np

from ..algorithm.run import Options, Run
from ..checks import Array
from ..instance import WIDER
from ..node import Node
from ..result import Plan
from ..step import Step
from ..text import count, number
from .costing import cheapest_plan, why_no_plan
from .model import FORMULATIONS, Program, build_model, check_formulation, lp_bound, well_scaled

if TYPE_CHECKING:
    import highspy

__all__ = ["FORMULATIONS", "HighsOptions", "HighsProgress", "HighsRun", "build_model", "lp_bound"]


@dataclass(frozen=True, kw_only=True)
class HighsOptions(Options):
    """Which model HiGHS is given."""

    formulation: str = "flow"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_formulation(self.formulation)


@dataclass(frozen=True, slots=True)
class HighsProgress(Step):
    """HiGHS keeps its tree to itself, so this is all that it tells us, a few times a second."""

    taken: int
    lower_bound: float
    best: float

    def __str__(self) -> str:
        found = f"the incumbent costs {number(self.best)}" if self.best < math.inf else "there is no plan yet"
        return (
            f"HiGHS has taken {count(self.taken, 'node')}. "
            f"No plan costs less than {number(self.lower_bound)}, and {found}."
        )


class HighsRun(Run):
    """HiGHS chooses the sites. We then find their flows, free of its tolerances."""

    name = "highs"
    options_type = HighsOptions
    options: HighsOptions
    honours = tuple(WIDER)
    _bound = 0.0

    def lower_bound(self) -> float:
        return max(self._bound, self.root.fixed_cost)

    @staticmethod
    def why_infeasible(node: Node) -> str:
        return why_no_plan(node)

    def work(self) -> Iterator[Step]:
        instance, root = self.instance, self.root
        if not instance.total_demand:
            yield self.ship_nothing()
            return
        guide = cheapest_plan(instance, root.open + root.undecided, root.open)
        yield from self._offer(guide, "allowing every site")
        costed: list[np.ndarray] = []
        while not self.out_of_nodes():
            known = self._bound, self.best.cost if self.best.cost < math.inf else 0
            program = well_scaled(guide, self.options.formulation, instance.total_demand, *known)
            model, binaries = program.for_highs(root), np.arange(program.binaries)
            for chosen in costed:
                model.addRow(1.0 - chosen.sum(), math.inf, len(chosen), binaries, np.where(chosen, -1.0, 1.0))
            if self.options.node_limit is not None:
                model.setOptionValue("mip_max_nodes", min(self.options.node_limit - self.nodes, 2**31 - 1))
            yield from self._watch(model, program)
            status = model.getModelStatus().name
            if status == "kInfeasible" and (costed or self.best.cost == math.inf):  # no other choice is left
                return
            if status != "kOptimal":
                if not self.out_of_nodes():
                    self.stop_reason = f"because HiGHS gave up ({status[1:]})"
                return
            chosen = np.array(model.getSolution().col_value[: program.binaries]) > 0.5
            yield from self._try(program, chosen)
            if self.best.cost <= model.getObjectiveValue() * program.money * (1 + 1e-10):
                return
            # Within its tolerances HiGHS shipped through a "closed" site or overfilled an open one, or it
            # paid a cost that was cut down. We now know what this choice really costs: ask for another.
            costed.append(chosen)

    def _watch(self, model: highspy.Highs, program: Program) -> Generator[Step, None, None]:
        """Run HiGHS in a thread, so that steps, limits and Ctrl-C need not wait for it."""
        news: SimpleQueue[Array | None] = SimpleQueue()  # each better choice of sites, and None at the end
        unwanted, size, before = Event(), program.binaries, self.nodes
        latest = [0, -math.inf]  # HiGHS's nodes and bound

        def check(event: Any) -> None:
            latest[:] = event.data_out.mip_node_count, event.data_out.mip_dual_bound
            event.data_in.user_interrupt = unwanted.is_set() or not main_thread().is_alive()

        def run() -> None:
            try:
                model.run()
                latest[:] = max(model.getInfo().mip_node_count, 1), model.getInfo().mip_dual_bound
                model.clearCallbacks()
                model.resetGlobalScheduler(False)  # HiGHS's workers must not outlive this thread
            finally:
                news.put(None)

        model.cbMipInterrupt.subscribe(check)
        model.cbMipImprovingSolution.subscribe(lambda e: news.put(np.array(e.data_out.mip_solution[:size])))
        try:
            yield HighsProgress(self.root, self.nodes, self.lower_bound(), self.best.cost)
            Thread(target=run, name="HiGHS").start()
            while True:
                try:
                    values = news.get(timeout=0.2)
                except Empty:
                    yield HighsProgress(self.root, self.nodes, self.lower_bound(), self.best.cost)
                    continue
                finally:
                    self.nodes = before + int(latest[0])
                    self._bound = min(max(self._bound, latest[1] * program.money), self.best.cost)
                if values is None:
                    return
                yield from self._try(program, values > 0.5)
        finally:
            unwanted.set()

    def _try(self, program: Program, chosen: np.ndarray) -> Iterator[Step]:
        instance = self.instance
        lanes = [route for route in compress(program.routes, chosen) if route.customer >= 0]
        sites = list(compress(instance.sites, chosen))
        plan = cheapest_plan(instance, sites, self.root.open, lanes if instance.single_source else None)
        yield from self._offer(plan, "HiGHS")

    def _offer(self, plan: Plan, source: str) -> Iterator[Step]:
        """Keep a plan that is better, and within the site limits and single sourcing."""
        instance = self.instance
        self.solves += 1
        counts = (plan.open_plants, instance.max_plants), (plan.open_warehouses, instance.max_warehouses)
        too_many = any(most is not None and len(opened) > most for opened, most in counts)
        sources = np.count_nonzero(plan.outbound, axis=0) + np.count_nonzero(plan.direct, axis=0)
        if plan.cost < self.cutoff and not too_many and not (instance.single_source and sources.max() > 1):
            yield self.improve(self.root, plan, source)
