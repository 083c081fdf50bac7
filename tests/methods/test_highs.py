"""HiGHS behind our interface. Expected values come from the reference files and from enumeration."""

import math
import subprocess
import sys
import threading

import numpy as np
import pytest
from method_checks import awkward, check_optimal, check_stopped, some_forced
from reference_data import OPTIMA, ROOT, read_cases

import twostage as ts
from twostage.methods.highs import FORMULATIONS, HighsProgress, build_model, lp_bound

CASES = {case["name"]: case for case in read_cases(ROOT / "benchmarks" / "instances.jsonl")}
HARD = CASES["8x25x60-3"]
SMALL = ts.Instance(
    plant_cost=[6, 40],
    warehouse_cost=[20, 8],
    capacity=[10, 4],
    demand=[5],
    inbound_cost=[[1, None], [2, 3]],
    outbound_cost=[[4], [5]],
)


@pytest.fixture(autouse=True)
def highs_is_left_idle():
    yield
    for thread in threading.enumerate():
        if thread.name == "HiGHS":
            thread.join(30)
            assert not thread.is_alive()


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_reference_optima(formulation):
    for case in OPTIMA:
        check_optimal(ts.solve(case["instance"], "highs", formulation=formulation), case["optimum"])


@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_enumeration(seed):
    instance = awkward(seed)
    force = some_forced(instance, seed)
    result = ts.solve(instance, "highs", formulation=FORMULATIONS[seed % 3], force=force, on_step=str)
    check_optimal(result, ts.solve(instance, "enumeration", force=force).cost)
    assert result.cost == math.inf or all((site in result.open_sites) == force[site] for site in force)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_customer_below_the_tolerances_of_highs_still_needs_an_open_warehouse(formulation):
    instance = ts.Instance(
        plant_cost=[0],
        warehouse_cost=[10, 500],
        capacity=[math.inf] * 2,
        demand=[1e9, 1e9, 1],
        inbound_cost=[[0, 0]],
        outbound_cost=[[0, 0, None], [1, 1, 0]],
    )
    check_optimal(ts.solve(instance, "highs", formulation=formulation), 510)


@pytest.mark.parametrize("method", ["highs", "lp"])
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_last_unit_below_the_tolerances_still_needs_room(method, formulation):
    instance = ts.Instance(
        plant_cost=[0],
        warehouse_cost=[1, 1000],
        capacity=[1e9, 1e9],
        demand=[1e9, 1],
        inbound_cost=[[0, 0]],
        outbound_cost=[[0, 0], [0, 0]],
    )
    check_optimal(ts.solve(instance, method, formulation=formulation, on_step=str), 1001)


def test_a_single_source_for_a_customer_a_billion_times_smaller_than_another():
    instance = ts.Instance(
        plant_cost=[493],
        warehouse_cost=[885, 572, 624],
        capacity=[2e9, 1e9, 2e9],
        demand=[1e7, 1, 1e9],
        inbound_cost=[[0, 0, 0]],
        outbound_cost=[[None, None, 0], [2, 0, 0], [2, 1, 1]],
        single_source=True,
    )
    assert ts.solve(instance, "highs", formulation="paper").cost == 493 + 572 + 624 + 2e7 + 1


@pytest.mark.parametrize("huge", [1e9, 1e15])
def test_mostly_prohibitive_lanes_do_not_blur_the_small_costs(huge):
    instance = ts.generate(2, 5, 6, seed=3, capacity_ratio=6)
    far = instance.outbound_cost > np.sort(instance.outbound_cost, axis=0)[1]
    instance = instance.replace(outbound_cost=np.where(far, huge, instance.outbound_cost))
    check_optimal(ts.solve(instance, "highs"), ts.solve(instance, "enumeration").cost)


def test_columns_and_rows_are_named_and_a_missing_lane_has_none():
    lp = build_model(SMALL).getLp()
    assert lp.col_names_ == ["Y_0", "Y_1", "Z_0", "Z_1", "X_0_0_0", "X_1_0_0", "X_1_1_0"]
    assert list(lp.col_cost_) == [6, 40, 20, 8, 5, 6, 8]
    assert lp.row_names_ == ["plant_0", "plant_1", "capacity_0", "capacity_1", "demand_0"]
    assert build_model(SMALL, "flow").getLp().col_names_[4:] == ["w_0_0", "w_1_0", "w_1_1", "x_0_0", "x_1_0"]


def test_lp_bounds():
    # Freight is 25. Y₀ is 5/5 in (P) and 5/10 on the lane; Z₀ is 5/10 until x ≤ D Z makes it 1.
    assert [lp_bound(SMALL, each) for each in FORMULATIONS] == pytest.approx(
        [25 + 6 + 10, 25 + 3 + 10, 25 + 3 + 20]
    )
    assert lp_bound(SMALL.replace(demand=[15])) == math.inf


def test_an_unknown_formulation_is_refused():
    for call in (lambda: build_model(SMALL, "weak"), lambda: ts.solve(SMALL, "highs", formulation="weak")):
        with pytest.raises(ts.InputError, match="formulation must be one of 'paper', 'flow' and 'strong'"):
            call()


def test_it_prints_nothing(capfd):
    assert ts.solve(SMALL, "highs").cost == 51
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"time_limit": 0.05}, {"node_limit": 0}])
def test_limits(limit):
    result = ts.solve(HARD["instance"], "highs", **limit)
    check_stopped(result, HARD["optimum"])
    assert "limit" in result.message


def test_a_node_limit_keeps_the_plan_and_the_bound():
    case = CASES["6x9x20-8"]
    result = ts.solve(case["instance"], "highs", formulation="paper", node_limit=1)
    check_stopped(result, case["optimum"])
    assert result.nodes == 1 and result.lower_bound > 0 and result.cost < math.inf


@pytest.mark.parametrize("interrupt", [False, True])
def test_the_hook_and_ctrl_c_keep_the_best_plan(interrupt):
    seen = []

    def hook(step):
        seen.append(step)
        found = isinstance(step, ts.step.NewBest) and step.source == "HiGHS"
        if interrupt and found:
            raise KeyboardInterrupt
        return found

    result = ts.solve(HARD["instance"], "highs", on_step=hook)
    check_stopped(result, HARD["optimum"])
    assert any(isinstance(step, HighsProgress) for step in seen) and result.cost == seen[-2].cost


def test_highspy_loads_late_and_an_abandoned_run_lets_python_exit():
    code = (
        "import sys, twostage as ts; assert 'highspy' not in sys.modules\n"
        "steps = ts.steps(ts.generate(10, 40, 100), 'highs'); [next(steps) for _ in range(3)]"
    )
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0
