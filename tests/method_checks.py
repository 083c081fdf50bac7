"""Seeded awkward instances, and what every method owes its caller."""

import math
import random

import numpy as np
import pytest

import twostage as ts


def awkward(seed):
    """Ties, zeros, twins, missing lanes, prohibitive costs, exact capacity, and tiny or huge units."""
    draw = random.Random(seed)
    plants, warehouses, customers = draw.randint(1, 3), draw.randint(1, 5), draw.randint(1, 7)
    goods, money = draw.choice([1, 1, 0.1, 1e-6, 1e7]), draw.choice([1, 1, 1 / 3, 1e-7, 1e4])
    top, missing = draw.choice([2, 10, 100]), draw.choice([0, 0, 0.2, 0.5])
    prohibitive = draw.choice([0, 0, 0.15]) if max(goods, money) <= 1 else 0

    def cost():
        return money * (1e9 if draw.random() < prohibitive else draw.randint(0, top))

    def lanes(rows, columns):
        return [
            [math.inf if draw.random() < missing else cost() for _ in range(columns)] for _ in range(rows)
        ]

    demand = [draw.randint(0, 9) * goods for _ in range(customers)]
    sizes = [math.inf, 0, sum(demand) / 2, sum(demand) / warehouses]
    sizes += [draw.randint(1, 6 * customers) * goods for _ in range(6)]
    a, b = np.arange(plants), np.arange(warehouses)
    if draw.random() < 0.3:
        a, b = a // 2, b // 2
    return ts.Instance(
        plant_cost=np.array([5 * goods * cost() for _ in a])[a],
        warehouse_cost=np.array([3 * goods * cost() for _ in b])[b],
        capacity=np.array([draw.choice(sizes) for _ in b])[b],
        demand=demand,
        inbound_cost=np.array(lanes(plants, warehouses))[a][:, b],
        outbound_cost=np.array(lanes(warehouses, customers))[b],
    )


def some_forced(instance, seed):
    draw = random.Random(seed)
    return {site: draw.random() < 0.5 for site in instance.sites if seed % 2 and draw.random() < 0.2}


def check_plan(plan):
    """The flows meet demand through open sites alone, keep every rule, hold no dust, and add up."""
    instance, load = plan.instance, plan.outbound.sum(axis=1)
    last, made = np.vstack([plan.outbound, plan.direct]), plan.inbound.sum(axis=1) + plan.direct.sum(axis=1)
    np.testing.assert_allclose(last.sum(axis=0), instance.demand, rtol=1e-10)
    np.testing.assert_allclose(plan.inbound.sum(axis=0), load, rtol=1e-10)
    assert (load <= instance.capacity * (1 + 1e-10)).all()
    assert set(load.nonzero()[0]) <= set(plan.open_warehouses)
    assert set(made.nonzero()[0]) <= set(plan.open_plants)
    assert (last[last != 0] > 1e-10 * instance.total_demand).all() and plan.inbound.min() >= 0
    assert instance.plant_capacity is None or (made <= instance.plant_capacity * (1 + 1e-10)).all()
    assert instance.direct_cost is not None or not plan.direct.any()
    assert instance.max_plants is None or len(plan.open_plants) <= instance.max_plants
    assert instance.max_warehouses is None or len(plan.open_warehouses) <= instance.max_warehouses
    assert not instance.single_source or np.count_nonzero(last, axis=0).max() <= 1
    assert sum(plan.breakdown.values()) == pytest.approx(plan.cost, rel=1e-12, abs=0)


def check_optimal(result, optimum):
    """`optimum` is None or ∞ if there is no plan."""
    if optimum in (None, math.inf):
        assert (result.status, result.cost) == ("infeasible", math.inf)
    else:
        assert result.status == "optimal"
        assert result.lower_bound == result.cost == pytest.approx(optimum, rel=1e-10, abs=0)
        check_plan(result)


def check_stopped(result, optimum):
    assert result.status == "stopped"
    assert 0 <= result.lower_bound <= optimum <= result.cost
    if result.cost < math.inf:
        check_plan(result)
