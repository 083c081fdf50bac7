"""The two ways to run a method: to the end, or one step at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from .algorithm.paper import PaperSearch
from .algorithm.run import Run
from .algorithm.search import Search
from .checks import InputError, require
from .instance import Instance, require_honoured
from .methods.enumeration import Enumeration
from .methods.highs import HighsRun
from .methods.lagrangian import LagrangianSearch
from .methods.lp import LpSearch
from .methods.plain import PlainSearch
from .result import Result
from .step import Finished, Step
from .text import listing

METHODS: dict[str, type[Run]] = {
    run.name: run for run in (PaperSearch, PlainSearch, LpSearch, LagrangianSearch, HighsRun, Enumeration)
}
SLOW_SECONDS = 3.0
CLASSROOM = 12, 30  # up to this many sites and customers, "auto" takes the paper's method
MODEST = 35, 4000  # up to this many sites and outbound lanes, the bare LP method is faster than HiGHS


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
        "paper", "plain", "lp", "lagrangian", "highs", "enumeration", or "auto" for the one that suits.
    on_step
        Called with every step. It stops the search by returning True.
    time_limit, node_limit
        In seconds and in nodes. These, the hook and Ctrl-C all give status "stopped", the best plan
        so far and a valid lower bound.
    **options
        For any method, `force={site: True or False}`. For the first four, `branching=function` and
        `selection="least_bound"`, `"last_in"` or a function. For "paper", the switches `reduction_1`,
        `reduction_2`, `lb1`, `lb2`, `ub1`, `ub2`, `first_solution` and `kilter_steps`, and
        `omega="exact"` or `"lagrangian"`. For "plain", `bound=function` and `heuristic=function`.
        For "lp" and "highs", `formulation`. For "lagrangian", `multiplier_steps`.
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
    _check_instance(instance)
    names = [*METHODS, "auto"]
    require(method in names, "method", method, f"one of {listing(map(repr, names))}")
    method = pick_method(instance, options=options) if method == "auto" else method
    run, known = METHODS[method], _options_of(method)
    for name in options:
        if name not in known:
            raise InputError(
                f"Method {method!r} has no option {name!r}. Its options are {listing(known, 20)}."
            )
    return run(instance, run.options_type(**options))


def pick_method(instance: Instance, *, tree: bool = False, options: Iterable[str] = ()) -> str:
    """The method that "auto" takes: the paper's at classroom sizes, and beyond them the fastest.

    With `tree`, it is one that grows our tree. One that has all the named `options` is preferred.
    """
    _check_instance(instance)
    plants, warehouses, customers = instance.shape
    small = plants + warehouses <= CLASSROOM[0] and customers <= CLASSROOM[1]
    modest = plants + warehouses <= MODEST[0] and warehouses * customers <= MODEST[1]
    order = ["paper"] * small + ["lagrangian"] + ["lp"] * modest + ["highs", "lp", "paper", "plain"]
    if tree:
        require_honoured(instance, "A method that shows its tree", LpSearch.honours)
        order = [name for name in order if issubclass(METHODS[name], Search)]
    able = [name for name in order if set(instance.wider) <= set(METHODS[name].honours)]
    wanted = set(options)
    return next((name for name in able if wanted <= set(_options_of(name))), able[0])


def _options_of(method: str) -> list[str]:
    return [option.name for option in fields(METHODS[method].options_type)]


def _check_instance(instance: object) -> None:
    wanted = "an Instance (ts.load reads one from a file)"
    require(isinstance(instance, Instance), "instance", instance, wanted)


def advice(method: str, seconds: float) -> str:
    """The faster method's name, once the paper's has run for a while; otherwise ""."""
    if method != "paper" or seconds < SLOW_SECONDS:
        return ""
    return 'Method "lagrangian" is much faster at this size.'
