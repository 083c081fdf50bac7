"""Timing one solver on one instance: one thread, zero gap, and only the solve on the clock."""

import math
import tempfile
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from statistics import fmean
from time import process_time
from typing import NamedTuple

import twostage as ts
from twostage.methods.highs import build_model


class Timing(NamedTuple):
    """One solver's proof of one optimum, in CPU seconds."""

    solver: str
    seconds: float
    cost: float
    nodes: int


def highs(instance: ts.Instance, formulation: str, limit: float = math.inf) -> Timing | None:
    """None if HiGHS has no proof after `limit` CPU seconds."""
    allowed = 1.1 * limit
    while True:
        model = build_model(instance, formulation)
        model.resetGlobalScheduler(True)  # or an earlier run's number of threads would stand
        model.setOptionValue("threads", 1)
        model.setOptionValue("time_limit", allowed)
        started = process_time()
        model.run()
        seconds = process_time() - started
        status = model.getModelStatus().name
        if status == "kOptimal":
            nodes = model.getInfo().mip_node_count
            return Timing(f"HiGHS {formulation}", seconds, model.getObjectiveValue(), nodes)
        if status != "kTimeLimit":
            raise RuntimeError(f"HiGHS ended with {status} on {instance!r}.")
        if seconds >= limit:
            return None
        allowed *= 2  # its limit is by the wall clock, and the machine was busy


def scip(instance: ts.Instance, formulation: str, limit: float = math.inf) -> Timing | None:
    """None if SCIP has no proof after `limit` CPU seconds. It reads the very model that HiGHS gets."""
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "model.mps"))
        build_model(instance, formulation).writeModel(path)
        model.readProblem(path)
    model.setParams({"limits/gap": 0.0, "lp/threads": 1, "timing/clocktype": 1})
    model.setParam("limits/time", min(limit + 0.01, 1e20))  # its CPU clock ticks in hundredths
    started = process_time()
    model.optimize()
    seconds = process_time() - started
    if model.getStatus() == "optimal":
        return Timing(f"SCIP {formulation}", seconds, model.getObjVal(), model.getNNodes())
    if model.getStatus() != "timelimit":
        raise RuntimeError(f"SCIP ended with {model.getStatus()} on {instance!r}.")
    return None


def ours(instance: ts.Instance, method: str, limit: float | None = None) -> Timing | None:
    """None if there is no proof within `limit` seconds. The copy has nothing cached from an earlier run."""
    instance = instance.replace()
    started = process_time()
    result = ts.solve(instance, method, time_limit=limit)
    seconds = process_time() - started
    return Timing(method, seconds, result.cost, result.nodes) if result.status == "optimal" else None


def steady(run: Callable[[], Timing | None]) -> Timing | None:
    """Repeat a short run until it has taken 0.1 s in all, and give the mean."""
    runs: list[Timing] = []
    while sum(each.seconds for each in runs) < 0.1 and (timing := run()):
        runs.append(timing)
    return runs[0]._replace(seconds=fmean(each.seconds for each in runs)) if runs else None


def highs_on_p(instance: ts.Instance) -> list[Timing]:
    """The paper's own comparison: a general solver on model (P)."""
    return [steady(partial(highs, instance, "paper"))]


def every_peer(instance: ts.Instance) -> list[Timing]:
    """Both solvers on all three formulations, less the runs cut off for being behind the best so far."""
    finished: list[Timing] = []
    for formulation, peer in product(("flow", "strong", "paper"), (highs, scip)):
        best = min((each.seconds for each in finished), default=math.inf)
        limit = best + min(best, 0.25)  # short runs are noisy, so give them room
        if timing := steady(partial(peer, instance, formulation, limit)):
            finished.append(timing)
    return finished
