"""The same problem handed to a general integer programming solver, HiGHS.

    "paper"    model (P) of §2, with a column X_i_j_k for every route
    "flow"     a column for every lane, w_i_j inbound and x_j_k outbound, with w_ij ≤ W_j Y_i
    "strong"   that, with x_jk ≤ D_k Z_j as well

All three have the same optimum. Their linear relaxations differ, and so does the time to solve them.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass
from itertools import compress
from queue import Empty, SimpleQueue
from threading import Event, Thread, main_thread
from typing import TYPE_CHECKING, Any

import numpy as np

from ..algorithm.run import Options, Run
from ..checks import Array, require
from ..instance import Instance, require_honoured
from ..step import Step
from ..text import count, listing, number
from .shipment import Shipment

if TYPE_CHECKING:
    import highspy

FORMULATIONS = ("paper", "flow", "strong")


def build_model(instance: Instance, formulation: str = "paper") -> highspy.Highs:
    """The model, silent and ready to run or write. Its first columns are Y_i and then Z_j."""
    import highspy

    _check(formulation)
    require_honoured(instance, "This model")
    columns, rows = _formulate(instance, formulation)
    sites, lp = len(instance.sites), highspy.HighsLp()
    flows, demand = len(columns) - sites, {f"demand_{k}": d for k, d in enumerate(instance.demand.tolist())}
    lp.num_col_, lp.num_row_ = len(columns), len(rows)
    lp.col_names_, lp.col_cost_ = map(list, zip(*columns, strict=True))
    lp.col_lower_, lp.col_upper_ = [0.0] * len(columns), [1.0] * sites + [math.inf] * flows
    lp.integrality_ = [highspy.HighsVarType.kInteger] * sites + [highspy.HighsVarType.kContinuous] * flows
    lp.row_names_ = list(rows)
    lp.row_upper_ = [demand.get(row, 0.0) for row in rows]
    lp.row_lower_ = [demand.get(row, 0.0 if row.startswith("balance") else -math.inf) for row in rows]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = np.cumsum([0, *map(len, rows.values())]).tolist()
    lp.a_matrix_.index_ = [column for row in rows.values() for column in row]
    lp.a_matrix_.value_ = [value for row in rows.values() for value in row.values()]
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("large_matrix_value", math.inf)
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("mip_abs_gap", 0.0)
    model.passModel(lp)
    for site, state in instance.forced.items():
        model.changeColBounds(instance.sites.index(site), float(state), float(state))
    return model


def lp_bound(instance: Instance, formulation: str = "paper") -> float:
    """The value of the linear relaxation, in which a site may be partly open. ∞ if it is infeasible."""
    model = build_model(instance, formulation)
    model.setOptionValue("solve_relaxation", True)
    model.run()
    return model.getObjectiveValue() if model.getModelStatus().name == "kOptimal" else math.inf


def _check(formulation: object) -> None:
    require(
        formulation in FORMULATIONS, "formulation", formulation, f"one of {listing(map(repr, FORMULATIONS))}"
    )


def _formulate(
    instance: Instance, formulation: str
) -> tuple[list[tuple[str, float]], dict[str, dict[int, float]]]:
    """The columns as (name, cost), and the rows as {name: {column: coefficient}}. No lane, no column."""
    columns: list[tuple[str, float]] = []
    rows: dict[str, dict[int, float]] = defaultdict(dict)

    def column(name: str, cost: float, entries: dict[str, float]) -> None:
        for row, coefficient in entries.items():
            rows[row][len(columns)] = coefficient
        columns.append((name, cost))

    inbound, outbound = (
        [{to: cost for to, cost in enumerate(site.lanes) if cost < math.inf} for site in sites]
        for sites in (instance.plants, instance.warehouses)
    )
    total, demand = instance.total_demand, instance.demand.tolist()
    capacity = [warehouse.capacity for warehouse in instance.warehouses]
    paper, strong = formulation == "paper", formulation == "strong"
    for i, plant in enumerate(instance.plants):
        links = {f"plant_{i}": -total} if paper else {f"plant_{i}_{j}": -capacity[j] for j in inbound[i]}
        column(f"Y_{i}", plant.fixed_cost, links)
    for j, warehouse in enumerate(instance.warehouses):
        links = {f"warehouse_{j}_{k}": -demand[k] for k in outbound[j] if strong}
        column(f"Z_{j}", warehouse.fixed_cost, {f"capacity_{j}": -capacity[j]} | links)
    rows |= {f"demand_{k}": {} for k in range(len(demand))}
    for i, lanes in enumerate(inbound):
        for j, first in lanes.items():
            if paper:
                for k, second in outbound[j].items():
                    entries = {f"plant_{i}": 1.0, f"capacity_{j}": 1.0, f"demand_{k}": 1.0}
                    column(f"X_{i}_{j}_{k}", first + second, entries)
            else:
                column(f"w_{i}_{j}", first, {f"plant_{i}_{j}": 1.0, f"balance_{j}": 1.0})
    for j, lanes in enumerate(() if paper else outbound):
        for k, second in lanes.items():
            entries = {f"balance_{j}": -1.0, f"capacity_{j}": 1.0, f"demand_{k}": 1.0}
            column(f"x_{j}_{k}", second, entries | ({f"warehouse_{j}_{k}": 1.0} if strong else {}))
    return columns, rows


@dataclass(frozen=True, kw_only=True)
class HighsOptions(Options):
    """Which model HiGHS is given."""

    formulation: str = "flow"

    def __post_init__(self) -> None:
        super().__post_init__()
        _check(self.formulation)


@dataclass(frozen=True, slots=True)
class HighsProgress(Step):
    """HiGHS keeps its tree to itself, so this is all that it tells us, a few times a second."""

    taken: int
    lower_bound: float
    best: float

    def __str__(self) -> str:
        return (
            f"HiGHS has taken {count(self.taken, 'node')}. "
            f"No plan costs less than {number(self.lower_bound)}, and Z̄ = {number(self.best)}."
        )


class HighsRun(Run):
    """HiGHS chooses the sites. We then find their flows, free of its tolerances."""

    name = "highs"
    options_type = HighsOptions
    options: HighsOptions

    def __init__(self, instance: Instance, options: HighsOptions) -> None:
        super().__init__(instance, options)
        self._bound, self._money = self.root.fixed_cost, 1.0

    def lower_bound(self) -> float:
        return self._bound

    def work(self) -> Iterator[Step]:
        instance, root, sites = self.instance, self.root, len(self.instance.sites)
        if not instance.total_demand:
            yield self.ship_nothing()
            return
        yield from self._try([root.state(site) != "closed" for site in instance.sites], "allowing every site")
        model = self._model()
        rows = model.getNumRow()
        while not self.out_of_nodes():
            if self.options.node_limit is not None:
                model.setOptionValue("mip_max_nodes", min(self.options.node_limit - self.nodes, 2**31 - 1))
            yield from self._watch(model)
            status = model.getModelStatus().name
            if status == "kInfeasible" and model.getNumRow() > rows:  # every choice has been costed
                return
            if status != "kOptimal":
                if not self.out_of_nodes():
                    self.stop_reason = f"because HiGHS gave up ({status[1:]})"
                return
            chosen = np.array(model.getSolution().col_value[:sites]) > 0.5
            yield from self._try(chosen)
            if self.best.cost <= model.getObjectiveValue() * self._money * (1 + 1e-10):
                return
            # Within its tolerances HiGHS shipped through a "closed" site or overfilled an open one.
            # We now know what this choice really costs, so rule it out and ask again.
            model.addRow(1.0 - chosen.sum(), math.inf, sites, np.arange(sites), np.where(chosen, -1.0, 1.0))

    def _model(self) -> highspy.Highs:
        """HiGHS's tolerances are absolute, so give goods and money units that make them middling."""
        instance, parts = self.instance, self.best.breakdown
        fixed = [site.fixed_cost for site in instance.sites if site.fixed_cost]
        least = parts["inbound freight"] + parts["outbound freight"] + min(fixed, default=0)
        goods, self._money = _unit(instance.demand.max() / 256), _unit((least or 1) / 2**20)
        capacity = np.minimum(instance.capacity, instance.total_demand)
        model = build_model(
            instance.replace(demand=instance.demand / goods, capacity=capacity / goods),
            self.options.formulation,
        )
        costs = np.array(model.getLp().col_cost_) / self._money
        costs[len(instance.sites) :] *= goods
        prohibitive = min(1e3 * self.best.cost / self._money, 1e15)  # any more would only cost HiGHS digits
        model.changeColsCost(len(costs), np.arange(len(costs)), np.minimum(costs, prohibitive))
        for column, site in enumerate(self.instance.sites):
            model.changeColBounds(column, float(site in self.root.open), float(site not in self.root.closed))
        return model

    def _watch(self, model: highspy.Highs) -> Generator[Step, None, None]:
        """Run HiGHS in a thread, so that steps, limits and Ctrl-C need not wait for it."""
        news: SimpleQueue[Array | None] = SimpleQueue()  # each better choice of sites, and None at the end
        unwanted, sites, before = Event(), len(self.instance.sites), self.nodes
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
        model.cbMipImprovingSolution.subscribe(lambda e: news.put(np.array(e.data_out.mip_solution[:sites])))
        try:
            yield HighsProgress(self.root, self.nodes, self._bound, self.best.cost)
            Thread(target=run, name="HiGHS").start()
            while True:
                try:
                    values = news.get(timeout=0.2)
                except Empty:
                    yield HighsProgress(self.root, self.nodes, self._bound, self.best.cost)
                    continue
                finally:
                    self.nodes = before + int(latest[0])
                    self._bound = min(max(self._bound, latest[1] * self._money), self.best.cost)
                if values is None:
                    return
                yield from self._try(values > 0.5)
        finally:
            unwanted.set()

    def _try(self, chosen: Iterable[bool], source: str = "HiGHS") -> Iterator[Step]:
        sites = list(compress(self.instance.sites, chosen))
        plants = [site for site in sites if site.kind == "plant"]
        shipment = Shipment(self.instance, plants, sites[len(plants) :])
        self.solves += 1
        if max(shipment.relieve()) < math.inf and (plan := shipment.plan(self.root.open)).cost < self.cutoff:
            yield self.improve(self.root, plan, source)


def _unit(size: float) -> float:
    """The nearest power of two, because that divides without rounding."""
    return 2.0 ** round(math.log2(size))
