"""The two small methods. Expected values come from the reference files and from enumeration."""

import math
import re

import numpy as np
import pytest
from method_checks import awkward, check_optimal, check_plan, check_stopped, some_forced
from reference_data import OPTIMA, WIDER

import twostage as ts
from twostage.methods import lp
from twostage.methods.model import FORMULATIONS, lp_bound
from twostage.step import Bound, Branched, Dropped

COURSE = ts.examples.course()
WAYS = [("plain", {}), *(("lp", {"formulation": each}) for each in FORMULATIONS)]


def cheapest(node):
    return ts.solve(node.instance, force=node.decisions).cost


def everything(node):
    return node.open + node.undecided


@pytest.mark.parametrize("method, options", WAYS)
def test_reference_optima_and_awkward_instances(method, options):
    for case in OPTIMA:
        check_optimal(ts.solve(case["instance"], method, **options), case["optimum"])
    for seed in range(60):
        instance = awkward(seed)
        force = some_forced(instance, seed)
        result = ts.solve(instance, method, force=force, on_step=str, **options)
        check_optimal(result, ts.solve(instance, "enumeration", force=force).cost)


@pytest.mark.parametrize("method", ["plain", "lp"])
def test_limits_and_sentences(method):
    for nodes in range(0, 12, 3):
        check_stopped(ts.solve(COURSE, method, node_limit=nodes), 195)
    sentences = " ".join(map(str, ts.steps(COURSE, method)))
    assert not re.search("Z̄|Ω|[₁₂′]", sentences)
    assert all(word in sentences for word in ("Prune", "incumbent", "Lower bound", "Branch"))


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_each_warm_relaxation_is_the_cold_one_and_its_flows_add_up(formulation):
    for instance in COURSE, WIDER[2]["instance"]:
        for step in ts.steps(instance, "lp", formulation=formulation):
            if isinstance(step, Bound):
                states, flow = [step.node.decisions.get(site) for site in instance.sites], step.flow
                cold = instance.replace(plant_force=states[:3], warehouse_force=states[3:])
                fixed = sum(site.fixed_cost * share for site, share in step.shares.items())
                shipped = ts.Plan(instance, 0, (), (), flow.inbound, flow.outbound, direct=flow.direct)
                assert step.lower and step.value == pytest.approx(lp_bound(cold, formulation))
                assert step.terms == pytest.approx((fixed, sum(shipped.breakdown.values())))
                assert flow.outbound.sum(axis=0) + flow.direct.sum(axis=0) == pytest.approx(instance.demand)


def test_lp_branches_on_the_most_fractional_site_and_prunes_in_three_ways():
    reasons = set()
    for step in ts.steps(COURSE, "lp"):
        if isinstance(step, Bound):
            shares = step.shares
        elif isinstance(step, Branched):
            distances = [round(abs(share - 0.5), 6) for share in shares.values()]
            assert step.site is COURSE.sites[distances.index(min(distances))] and min(distances) < 0.5
        elif isinstance(step, Dropped):
            reasons.add(step.reason)
            assert step.reason != "integral" or set(shares.values()) == {0, 1}
            assert step.reason != "infeasible" or cheapest(step.node) == math.inf
    assert reasons >= {"infeasible", "bound", "integral"}


def test_a_free_site_is_open_no_further_than_its_flow_needs():
    free = COURSE.replace(warehouse_cost=[0] * 4)
    for step in ts.steps(free, "lp"):
        if isinstance(step, Bound):
            for j in step.node.undecided_warehouses:
                assert step.shares[j] == pytest.approx(step.flow.outbound[j.index].sum() / j.capacity)


def test_a_long_lp_can_be_stopped_and_carries_on_to_the_same_value(monkeypatch):
    monkeypatch.setattr(lp, "SLICE", 0)
    instance = ts.generate(4, 15, 60)
    stopped = ts.solve(
        instance, "lp", formulation="strong", on_step=lambda step: "Still solving" in str(step)
    )
    assert (stopped.status, stopped.nodes) == ("stopped", 1)
    root = next(step for step in ts.steps(instance, "lp", formulation="strong") if isinstance(step, Bound))
    assert root.value == pytest.approx(lp_bound(instance, "strong"))


def test_a_students_valid_parts_shrink_the_tree_and_the_proof_rests_on_the_bound():
    bare, helped = ts.solve(COURSE, "plain"), ts.solve(COURSE, "plain", bound=cheapest, heuristic=everything)
    check_optimal(helped, 195)
    assert helped.nodes < bare.nodes / 5
    assert "The proof rests on your bound (cheapest)" in helped.message
    assert "rests" not in bare.message + ts.solve(COURSE, "plain", heuristic=everything).message


def test_a_valid_bound_is_never_called_wrong():
    for seed in range(25):
        instance = awkward(seed)
        result = ts.solve(instance, "plain", bound=cheapest, heuristic=lambda node: node.instance.sites)
        check_optimal(result, ts.solve(instance, "enumeration").cost)


def best_plan_late(node):
    return ["Incheon", "Ulsan", "Daejeon", "Daegu"] if node.number > 20 else everything(node)


@pytest.mark.parametrize(
    "bound, heuristic",
    [
        (lambda node: 1e6, None),
        (lambda node: math.inf, None),
        (lambda node: cheapest(node) + 0.001, None),
        (lambda node: 0 if node.number else 196, None),  # only an ancestor's is wrong
        (lambda node: 999 * (node.number == 2), everything),  # the incumbent came first
        (lambda node: 999 * (node.number == 2), lambda node: node.instance.sites[node.number > 0 :]),
        (lambda node: 222 * (node.number == 4), best_plan_late),
    ],
)
def test_a_wrong_bound_is_shown_a_cheaper_plan_and_no_optimum_is_claimed(bound, heuristic):
    *_, wrong, last = ts.steps(COURSE, "plain", bound=bound, heuristic=heuristic)
    check_stopped(last.result, 195)
    check_plan(wrong.plan)
    assert "The bound is wrong" in last.result.message
    assert cheapest(wrong.claimed) <= wrong.plan.cost < wrong.bound == bound(wrong.claimed)


@pytest.mark.parametrize("answer", [None, "7", math.nan, True, [1], 1j, np.ones(2), 10**400], ids=type)
def test_nonsense_from_a_bound(answer):
    with pytest.raises(
        ts.InputError, match=r"The bound <lambda> returned .* at node 0. It must return a number"
    ):
        ts.solve(COURSE, "plain", bound=lambda node: answer)


@pytest.mark.parametrize(
    "answer",
    [3, "Ulsan", ["Jeju"], [0, 1], COURSE.sites[0], {"Ulsan": False}, ts.generate().sites, [[]], False],
)
def test_nonsense_from_a_heuristic(answer):
    with pytest.raises(ts.InputError, match=r"The heuristic <lambda> returned .* It must return a list of"):
        ts.solve(COURSE, "plain", heuristic=lambda node: answer)


def test_a_heuristic_may_fall_short_but_cannot_overrule_force():
    sentences = map(str, ts.steps(COURSE, "plain", heuristic=lambda node: ["Ulsan", "Daegu"], node_limit=1))
    assert "cannot meet demand: capacity 10 against demand 20" in " ".join(sentences)
    force = {"Ulsan": False, "Wonju": True}
    result = ts.solve(COURSE, "plain", force=force, heuristic=lambda node: ts.solve(COURSE).open_sites)
    check_optimal(result, ts.solve(COURSE, "enumeration", force=force).cost)
    with pytest.raises(ts.InputError, match="bound must be a function"):
        ts.solve(COURSE, "plain", bound=195)
