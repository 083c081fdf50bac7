"""The Lagrangian method, against the reference files, enumeration, out-of-kilter and HiGHS."""

import itertools
import math
import random
import tracemalloc

import numpy as np
import pytest
from method_checks import awkward, check_optimal, check_plan, check_stopped, some_forced
from reference_data import OPTIMA, ORLIB, ROOT, needs_orlib, published_optimum, read_cases

import twostage as ts
from twostage.algorithm.transport import transport
from twostage.files import load
from twostage.methods import lagrangian_bound
from twostage.methods.highs import lp_bound
from twostage.methods.lagrangian import LagrangianBound, PricesUpdated, SiteFixed, WorseSiteClosed
from twostage.methods.lagrangian_bound import Relaxation, cover, root_bound
from twostage.methods.lagrangian_plan import Shipment, StillShipping
from twostage.node import make_node

CASES = {case["name"]: case for case in read_cases(ROOT / "benchmarks" / "instances.jsonl")}
HARD = CASES["8x25x60-0"]


def cheapest(node, force=()):
    """The node's true optimum, by enumeration."""
    decided = dict.fromkeys(node.open, True) | dict.fromkeys(node.closed, False) | dict(force)
    return ts.solve(node.instance, "enumeration", force=decided).cost


def test_reference_optima():
    for case in (*OPTIMA, *CASES.values()):
        check_optimal(ts.solve(case["instance"], "lagrangian"), case["optimum"])


@needs_orlib
def test_or_library():
    paths = sorted(ORLIB.glob("cap*.txt"))
    results = [ts.solve(load(path), "lagrangian") for path in paths]
    assert {result.status for result in results} == {"optimal"}
    assert [each.cost for each in results] == pytest.approx(
        [published_optimum(p.stem) for p in paths], abs=1e-3
    )


@pytest.mark.parametrize("first", range(0, 300, 50))
def test_agrees_with_enumeration_and_every_step_has_a_sentence(first):
    for seed in range(first, first + 50):
        instance = awkward(seed)
        force = some_forced(instance, seed)
        steps = list(ts.steps(instance, "lagrangian", force=force, multiplier_steps=seed % 10 == 0))
        result = steps[-1].result
        check_optimal(result, ts.solve(instance, "enumeration", force=force).cost)
        assert result.cost == math.inf or all((site in result.open_sites) == force[site] for site in force)
        assert all(text.endswith(".") and "nan" not in text for text in map(str, steps))


@pytest.mark.parametrize("seed", range(3))
def test_agrees_with_highs_on_fractions_and_missing_lanes(seed):
    instance = ts.generate(5, 12, 20, seed=seed, capacity_ratio=1.6).scaled(freight=1 / 7, demand=1 / 1.1)
    instance = instance.replace(
        outbound_cost=np.where(instance.outbound_cost > 10, np.inf, instance.outbound_cost)
    )
    check_optimal(ts.solve(instance, "lagrangian"), ts.solve(instance, "highs").cost)


@pytest.mark.parametrize("seed", range(12))
def test_any_multipliers_give_valid_bounds_and_tests(seed):
    instance, draw = ts.generate(3, 4, 5, seed=seed), np.random.default_rng(seed)
    node = make_node(instance, opened=["P0", "W0"][: seed % 3])
    relaxation = Relaxation(node)
    start = draw.uniform(-20, 200, (1 + len(node.undecided_plants), 5))
    climbs = list(itertools.islice(relaxation.climb(start, math.inf), 60))
    assert max(climb.latest.value for climb in climbs) <= cheapest(node)
    for site, state, bound in relaxation.tests(climbs[-1].best, math.inf):
        assert bound <= cheapest(node, {site: not state})


def test_the_bound_on_a_case_worked_by_hand():
    instance = ts.Instance(
        plant_cost=[12],
        warehouse_cost=[10, 30],
        capacity=[4, 5],
        demand=[2, 4],
        inbound_cost=[[1, 2]],
        outbound_cost=[[1, 3], [6, 2]],
    )
    # Tolls are 12/6 = 2. W0 earns 2×6 + 2×4 = 20, W1 earns 4×4 = 16, and demand needs both.
    relaxed = Relaxation(make_node(instance)).solve(np.array([[10.0, 10], [1, 1]]))
    assert relaxed.value == pytest.approx(60 + (10 - 20) + (30 - 16))
    assert relaxed.served.sum(axis=0).tolist() == [2, 6]


@pytest.mark.parametrize("effort", [1, 1000])
def test_cover_is_exact_or_out_of_effort_a_lower_bound(effort, monkeypatch):
    monkeypatch.setattr(lagrangian_bound, "EFFORT", effort)
    draw = random.Random(0)
    for _ in range(200):
        pairs, short = [(draw.randint(1, 20), draw.randint(1, 6)) for _ in range(7)], draw.randint(1, 30)
        sets = (each for n in range(8) for each in itertools.combinations(pairs, n))
        best = min(
            (sum(c for c, _ in each) for each in sets if sum(s for _, s in each) >= short), default=math.inf
        )
        value, picked = cover(sorted((c / s, c, s, j) for j, (c, s) in enumerate(pairs)), short)
        assert value == best if effort > 1 else value <= best + 1e-9
        assert best == math.inf or sum(pairs[j][1] for j in picked) >= short


def test_shipment_rises_to_the_value_that_out_of_kilter_finds():
    tight = [ts.generate(2, 12, 30, seed=seed, capacity_ratio=1) for seed in range(5)]
    for instance in (*tight, *filter(lambda each: each.total_demand, map(awkward, range(200)))):
        shipment = Shipment(instance, instance.plants, instance.warehouses)
        values = list(shipment.relieve())
        assert values[-1] == pytest.approx(transport(instance, instance.plants, instance.warehouses).value)
        assert values[-1] >= max(values) * (1 - 1e-12)
        if values[-1] < math.inf:
            check_plan(shipment.plan(()))


def test_root_bound_lies_between_the_strong_lp_and_the_optimum():
    for name in ("5x6x7-0", "6x9x20-8", "8x25x60-2"):
        instance = CASES[name]["instance"]
        assert lp_bound(instance, "strong") < root_bound(instance) <= CASES[name]["optimum"]
    assert root_bound(ts.generate(capacity_ratio=0.5)) == math.inf
    assert root_bound(ts.generate().scaled(demand=0)) == 0


def test_steps_tell_the_truth():
    fixed = 0
    for seed in range(12):
        for step in ts.steps(ts.generate(3, 5, 12, seed=seed).scaled(freight=1.01), "lagrangian"):
            if isinstance(step, LagrangianBound):
                assert step.lower and step.value == pytest.approx(sum(step.terms))
                assert step.value <= cheapest(step.node)
            if isinstance(step, SiteFixed):
                fixed += 1
                assert step.node.state(step.site) == ("open" if step.opened else "closed")
                assert step.site.name in str(step) and step.bound >= step.best * (1 - 1e-12)
                assert cheapest(step.node, {step.site: not step.opened}) >= step.bound
    assert fixed > 10


def test_multiplier_steps_only_watch():
    instance = CASES["6x9x20-8"]["instance"]
    steps = list(ts.steps(instance, "lagrangian", multiplier_steps=True))
    plain = [str(step) for step in ts.steps(instance, "lagrangian")]
    assert [str(step) for step in steps if not isinstance(step, PricesUpdated)] == plain
    first_round = itertools.takewhile(lambda step: not isinstance(step, LagrangianBound), steps)
    updates = [step for step in first_round if isinstance(step, PricesUpdated)]
    assert [step.iteration for step in updates] == list(range(51))
    assert [step.best_bound for step in updates] == list(
        itertools.accumulate((s.value for s in updates), max)
    )
    assert updates[-1].best_bound > updates[0].value
    assert not (updates[0].prices.flags.writeable or updates[0].unmet.flags.writeable)
    assert (np.sign(updates[1].prices - updates[0].prices) == np.sign(updates[0].unmet)).all()
    with pytest.raises(ts.InputError, match="multiplier_steps must be True or False"):
        ts.solve(instance, "lagrangian", multiplier_steps="yes")


@pytest.mark.parametrize(
    "rules",
    [
        {"branching": lambda choice: choice.undecided[-1]},
        {"selection": "last_in"},
        {"selection": lambda nodes: nodes[0]},
    ],
)
def test_other_rules_grow_another_tree_to_the_same_optimum(rules):
    steps = list(ts.steps(HARD["instance"], "lagrangian", **rules))
    check_optimal(steps[-1].result, HARD["optimum"])
    assert list(map(str, steps)) != list(map(str, ts.steps(HARD["instance"], "lagrangian")))


def test_stopping_anywhere_gives_a_plan_and_a_valid_bound():
    instance, optimum = CASES["6x9x20-8"]["instance"], CASES["6x9x20-8"]["optimum"]
    for stop in range(len(list(ts.steps(instance, "lagrangian"))) - 1):
        seen = itertools.count()
        result = ts.solve(instance, "lagrangian", on_step=lambda _, seen=seen, stop=stop: next(seen) == stop)
        check_stopped(result, optimum)
    for limit in ({"node_limit": 2}, {"time_limit": 0}):
        check_stopped(ts.solve(HARD["instance"], "lagrangian", **limit), HARD["optimum"])


def test_a_large_instance_reports_in_the_middle_of_long_work():
    steps = ts.steps(ts.generate(10, 100, 1000, capacity_ratio=1.2), "lagrangian")
    assert isinstance(first := next(steps), StillShipping) and "after 100 shifts" in str(first)
    assert next(step for step in steps if isinstance(step, LagrangianBound)).iterations < 5


def test_many_plants_need_neither_many_nodes_nor_much_memory():
    instance = ts.generate(40, 10, 20, seed=1)
    tracemalloc.start()
    result = ts.solve(instance, "lagrangian", node_limit=200)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    check_optimal(result, ts.solve(instance, "highs").cost)
    assert peak < 10e6


def test_identical_sites_do_not_swell_the_tree():
    instance = ts.Instance(
        plant_cost=[100] * 30,
        warehouse_cost=[50.5] * 25,
        capacity=[10] * 25,
        demand=[23] * 5,
        inbound_cost=[[1] * 25] * 30,
        outbound_cost=[[1, 2, 3, 4, 5]] * 25,
    )
    steps = list(ts.steps(instance, "lagrangian", node_limit=200))
    check_optimal(steps[-1].result, 100 + 12 * 50.5 + 23 * 20)
    assert "in no way better than" in str(next(step for step in steps if isinstance(step, WorseSiteClosed)))


def test_an_unavoidable_prohibitive_lane_does_not_swell_the_tree():
    instance = ts.generate(3, 12, 15, seed=1)
    lanes, capacity = instance.outbound_cost.copy(), instance.capacity.copy()
    lanes[1:, 0], capacity[0] = 1e9, instance.demand[0] - 1  # one unit must take such a lane
    instance = instance.replace(outbound_cost=lanes, capacity=capacity)
    check_optimal(ts.solve(instance, "lagrangian", node_limit=300), ts.solve(instance).cost)


def test_the_climb_comes_back_after_a_step_that_overshoots():
    steps = ts.steps(ts.examples.course(), "lagrangian", multiplier_steps=True, node_limit=1)
    tries = [step.value for step in steps if hasattr(step, "prices")]
    assert min(tries) < 150  # far below LB₁, which is 169.75
    assert min(tries[20:]) > 185
