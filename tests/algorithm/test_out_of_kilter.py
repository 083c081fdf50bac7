"""The engine against networkx, and its steps against the textbook's rules."""

import itertools
import random

import pytest
from awkward import INF, KINDS, awkward_instance, close, shipping_cost

import twostage as ts
from twostage.algorithm.kilter_steps import HUB, FlowChanged, KilterLog, KilterStep, Labelled, PriceChanged
from twostage.algorithm.transport import transport
from twostage.node import make_node
from twostage.text import number


def some_sites(rng, instance):
    return [
        [site for site in sites if rng.random() < 0.8] for sites in (instance.plants, instance.warehouses)
    ]


def expected(instance, *sites):
    return shipping_cost(instance, *([site.index for site in each] for each in sites))


@pytest.mark.parametrize("kind", KINDS)
def test_cold_and_warm_agree_with_networkx(kind):
    rng = random.Random(kind)
    for _ in range(8):
        instance, before = awkward_instance(rng, kind, (3, 6, 8)), None
        for _ in range(10):
            sites = some_sites(rng, instance)
            kept = before and before.outbound
            cold, warm = transport(instance, *sites), transport(instance, *sites, start=before)
            value = expected(instance, *sites)
            assert close(cold.value, value) and close(warm.value, value)
            assert before is None or (before.outbound == kept).all()
            before = warm if warm.feasible else before


@pytest.mark.parametrize("kind", ["fractions", "tight"])
def test_rounding_does_not_build_up_along_a_warm_chain(kind):
    rng = random.Random(kind)
    instance = awkward_instance(rng, kind, (3, 6, 8))
    flow = transport(instance, instance.plants, instance.warehouses)
    for _ in range(1500):
        sites = some_sites(rng, instance)
        warm = transport(instance, *sites, start=flow)
        assert close(warm.value, transport(instance, *sites).value)
        flow = warm if warm.feasible else flow
    assert flow.inbound.sum(axis=0) == pytest.approx(flow.outbound.sum(axis=1), rel=1e-15)
    assert flow.outbound.sum(axis=0) == pytest.approx(instance.demand, rel=1e-12)


def check_steps(steps):
    for step in steps:
        for point in [HUB, *range(len(step.prices))]:
            arriving = sum(arc.flow for arc in step.arcs if arc.head == point)
            assert close(arriving, sum(arc.flow for arc in step.arcs if arc.tail == point))
        if isinstance(step, Labelled):
            assert step.arc.kilter_number > 0
    for before, step in itertools.pairwise(steps):
        for old, new in zip(before.arcs, step.arcs, strict=True):
            assert new.kilter_number <= old.kilter_number + 1e-9  # so an arc in kilter stays in it
        if isinstance(step, FlowChanged):
            assert before.breakthrough and step.prices == pytest.approx(before.prices)
            pairs = zip(before.arcs, step.arcs, strict=True)
            moves = [abs(new.flow - old.flow) for old, new in pairs if not close(new.flow, old.flow)]
            assert moves == pytest.approx([step.amount] * (len(step.cycle) - 1))
            assert f"send {number(step.amount)} round φ" in str(step)
        elif isinstance(step, PriceChanged) and abs(step.change) < INF:
            assert not before.breakthrough
            moves = [new - old for old, new in zip(before.prices, step.prices, strict=True)]
            assert moves == pytest.approx([step.change * (at in step.labelled) for at in range(len(moves))])
            assert f"by {number(abs(step.change))}," in str(step)


@pytest.mark.parametrize("kind", ["plain", "ties", "zeros", "fractions", "missing", "tight"])
def test_steps_conserve_flow_and_never_put_an_arc_out_of_kilter(kind):
    rng, seen = random.Random(kind), set()
    for _ in range(12):
        instance, flow, log = awkward_instance(rng, kind, (2, 4, 4)), None, KilterLog()
        for _ in range(4):
            flow = transport(instance, *some_sites(rng, instance), start=flow, watch=log)
            steps = log.take(make_node(instance))
            check_steps(steps)
            seen.update(map(type, steps))
            if not flow.feasible:
                assert str(steps[-1]).endswith("infeasible.")
            elif steps:
                assert not any(arc.kilter_number for arc in steps[-1].arcs)
    assert seen == {Labelled, PriceChanged, FlowChanged}


def test_a_warm_start_saves_work():
    instance, log = ts.generate(3, 6, 20, capacity_ratio=3), KilterLog()
    before = transport(instance, instance.plants, instance.warehouses[1:])

    def work(start, warehouses):
        transport(instance, instance.plants, warehouses, start=start, watch=log)
        return sum(isinstance(step, FlowChanged) for step in log.take(make_node(instance)))

    assert work(before, instance.warehouses[1:]) == 0
    assert work(before, instance.warehouses) < 20 <= work(None, instance.warehouses)


def test_the_search_shows_its_engine_only_when_asked():
    instance = ts.generate(2, 3, 4)
    shown = list(ts.steps(instance, kilter_steps=True))
    others = [str(step) for step in shown if not isinstance(step, KilterStep)]
    assert len(others) < len(shown)
    assert others == [str(step) for step in ts.steps(instance)]
