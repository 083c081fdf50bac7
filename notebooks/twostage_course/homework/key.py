"""The hidden tests. Only solutions and hidden tests import this, and a student's copy has neither."""

import math
from collections.abc import Callable
from typing import Any

from twostage.node import Node, make_node
from twostage.text import count, listing, number

from ..model.plans import plan_for
from ..own_solver.bound_check import free_bound
from ..own_solver.calling import Fault, Part, decided
from ..own_solver.cases import differ, exceeds, least_cost, small_instances, small_nodes
from ..own_solver.loop_check import Trial
from ..own_solver.rule_checks import suggested_plan, unfinished_nodes
from .answers import ANSWERS, sure_costs
from .student import Homework, Mistake

TOLERANCE = 0.051  # every right answer is a whole number


def answer(work: Homework, name: str) -> float:
    """The right number for this student."""
    return float(ANSWERS[work.assignment](work.instance)[name].value)


def mark(work: Homework, **answers: float) -> None:
    """Fail unless every answer is right, and name the mistake where it is a known one."""
    key, faults = ANSWERS[work.assignment](work.instance), []
    for name, given in answers.items():
        value, working, wrong = key[name]
        if not abs(given - value) <= TOLERANCE:
            why = next((f" {why}" for why, gives in wrong.items() if abs(given - gives) <= TOLERANCE), "")
            faults.append(f"{name} is not {number(given)}.{why} The answer is {number(value)}. {working}")
    if faults:
        raise Mistake("\n".join(faults))
    print(f"✓ Right: {listing(answers)}.")


def reaches_sure_costs(function: Callable[[Node], float], seed: int = 0) -> str:
    """The bound must be nowhere below the one that assignment 3 describes."""
    bound, nodes = Part("bound", function), small_nodes(seed)
    for node in nodes:
        value, (right, working, wrong) = bound.number(node, node=node), sure_costs(node)
        if exceeds(right, value):
            why = next((f" {why}" for why, gives in wrong.items() if not differ(value, gives)), "")
            raise Fault(
                f"With {decided(node)}, your bound is only {number(value)}.{why} "
                f"The bound asked for is {number(right)}. {working}",
                node,
            )
    return f"Your bound is as strong as the one asked for at all {len(nodes):,} nodes tried."


def drops_all_it_can(function: Callable[[Node], Any], seed: int = 0) -> str:
    """The heuristic must give a plan in the node, which closing one undecided site does not improve."""
    heuristic, nodes = Part("heuristic", function), unfinished_nodes(seed)
    for node in nodes:
        plan, opening = suggested_plan(heuristic, node), f"With {decided(node)}, your heuristic"
        if not plan:
            raise Fault(f"{opening} returns None, though the node holds a plan.", node)
        sites = frozenset(plan.open_sites)
        if left_out := [site for site in node.open if site not in sites]:
            raise Fault(f"{opening} closes {listing(left_out)}. Only undecided sites may close.", node)
        for site in node.undecided:
            if (cost := plan_for(node.instance, sites - {site}).cost) < plan.cost:
                raise Fault(
                    f"{opening} stops too soon, at {listing(plan.open_sites)} for {number(plan.cost)}. "
                    f"Closing {site} as well would cost {number(cost)}.",
                    node,
                )
    return f"At all {len(nodes):,} nodes tried, closing one more site would not help."


def stops_with_a_gap(function: Callable[..., Any], seed: int = 0) -> str:
    """After at most `limit` nodes, the loop's two numbers must enclose the optimum, and say what is known."""
    loop, runs = Part("loop", function), 0
    for instance in small_instances(seed)[-8:]:
        root, runs = make_node(instance), runs + 5
        for limit in 1, 2, 4, 7, math.inf:
            trial = Trial(instance, free_bound, lambda node: node.open)
            pair = loop(instance, *trial.parts, limit)
            if not (isinstance(pair, tuple | list) and len(pair) == 2 and all(map(_is_number, pair))):
                raise Fault(f"Your loop returned {pair!r:.60}. It must return two numbers: lower, best.")
            lower, best, optimum = pair[0], pair[1], least_cost(root)
            said = f"With limit = {number(limit)}, your loop returned {number(lower)} and {number(best)}."
            if trial.calls["selection"] > limit:
                raise Fault(f"{said} But it took {count(trial.calls['selection'], 'node')}.", root)
            if exceeds(lower, optimum):
                why = "A better plan may be in any waiting node, and the incumbent may beat them all."
                raise Fault(f"{said} But the optimum, {number(optimum)}, is below the first. {why}", root)
            if exceeds(optimum, best):
                raise Fault(f"{said} But no plan costs less than {number(optimum)}.", root)
            if exceeds(known := optimum if limit == math.inf else free_bound(root), lower):
                raise Fault(f"{said} But by then it has proved a lower bound of {number(known)}.", root)
    return f"Your loop's two numbers enclosed the optimum in all {runs} runs."


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not math.isnan(value)
