"""The two ways to run a method: to the end, or one step at a time."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from .algorithm.paper import PaperSearch
from .algorithm.run import Run
from .checks import InputError, require
from .instance import Instance
from .methods.enumeration import Enumeration
from .methods.highs import HighsRun
from .methods.lagrangian import LagrangianSearch
from .result import Result
from .step import Finished, Step
from .text import listing

METHODS: dict[str, type[Run]] = {
    run.name: run for run in (PaperSearch, LagrangianSearch, HighsRun, Enumeration)
}
SLOW_SECONDS = 3.0


def solve(
    instance: Instance,
    method: str = "paper",
    *,
    on_step: Callable[[Step], object] | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    **options: Any,
) -> Result:
    """Find the cheapest plan, and prove it.

    Parameters
    ----------
    method
        "paper", "lagrangian", "highs" or "enumeration".
    on_step
        Called with every step. It stops the search by returning True.
    time_limit, node_limit
        In seconds and in nodes. These, the hook and Ctrl-C all give status "stopped", the best plan
        so far and a valid lower bound.
    **options
        For any method, `force={site: True or False}`. For the first two, `branching=function` and
        `selection="least_bound"`, `"last_in"` or a function. For "paper", the switches `reduction_1`,
        `reduction_2`, `lb1`, `lb2`, `ub1`, `ub2`, `first_solution` and `kilter_steps`, and
        `omega="exact"` or `"lagrangian"`. For "lagrangian", `multiplier_steps`. For "highs", `formulation`.
    """
    require(on_step is None or callable(on_step), "on_step", on_step, "a function")
    run = make_run(instance, method, time_limit=time_limit, node_limit=node_limit, **options)
    step: Step | None = None
    try:
        for step in run.steps():
            if on_step and ((answer := on_step(step)) is True or answer is np.True_):
                run.stop_reason = "at the hook's request"
    except KeyboardInterrupt:
        if not isinstance(step, Finished):
            step = run.interrupted()
            if on_step:
                on_step(step)
    assert isinstance(step, Finished)
    return step.result


def steps(instance: Instance, method: str = "paper", **options: Any) -> Iterator[Step]:
    """The search of `solve`, one step at a time. The last step, `Finished`, holds the result."""
    return make_run(instance, method, **options).steps()


def make_run(instance: Instance, method: str = "paper", **options: Any) -> Run:
    """Check the arguments and set a run up."""
    require(
        isinstance(instance, Instance), "instance", instance, "an Instance (ts.load reads one from a file)"
    )
    require(method in list(METHODS), "method", method, f"one of {listing(map(repr, METHODS))}")
    run = METHODS[method]
    known = [option.name for option in fields(run.options_type)]
    for name in options:
        if name not in known:
            raise InputError(
                f"Method {method!r} has no option {name!r}. Its options are {listing(known, 20)}."
            )
    return run(instance, run.options_type(**options))


def advice(method: str, seconds: float) -> str:
    """The faster method's name, once the paper's has run for a while; otherwise ""."""
    if method != "paper" or seconds < SLOW_SECONDS:
        return ""
    return 'Method "lagrangian" is much faster at this size.'
