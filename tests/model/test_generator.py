"""The generator's knobs mean what they say."""

import math

import numpy as np
import pytest

import twostage as ts


def test_the_seed_decides_everything():
    assert ts.generate(seed=4) == ts.generate(seed=np.int64(4))
    assert ts.generate(seed=4).demand.tolist() != ts.generate(seed=5).demand.tolist()
    assert ts.generate(2, 3, 4).shape == (2, 3, 4)


def test_freight_follows_the_map():
    instance = ts.generate(seed=1)
    for costs, origins, ends, rate in [
        (instance.inbound_cost, instance.plant_xy, instance.warehouse_xy, 0.5),
        (instance.outbound_cost, instance.warehouse_xy, instance.customer_xy, 1),
    ]:
        assert costs.tolist() == [[round(rate * math.dist(a, b)) for b in ends] for a in origins]


@pytest.mark.parametrize("ratio", [0, 0.9, 1, 1.5, 4])
def test_capacity_ratio(ratio):
    for seed in range(5):
        instance = ts.generate(2, 4, 6, seed=seed, capacity_ratio=ratio)
        assert instance.capacity.sum() == math.ceil(ratio * instance.total_demand)
        assert ts.solve(instance).status == ("optimal" if ratio >= 1 else "infeasible")
        assert instance == ts.generate(2, 4, 6, seed=seed).replace(capacity=instance.capacity)


@pytest.mark.parametrize("ratio", [0, 0.25, 3])
def test_fixed_ratio(ratio):
    instance = ts.generate(fixed_ratio=ratio)
    free = instance.scaled(fixed_cost=0).replace(capacity=[math.inf] * 6)
    fixed = instance.plant_cost.mean() + instance.warehouse_cost.sum() / 2
    assert fixed == pytest.approx(ratio * ts.solve(free).cost, abs=2)
    assert instance.scaled(fixed_cost=0) == ts.generate().scaled(fixed_cost=0)


@pytest.mark.parametrize(
    "name, value",
    [("plants", 0), ("customers", 2.5), ("seed", "a"), ("capacity_ratio", -1), ("fixed_ratio", math.nan)],
)
def test_wrong_knobs(name, value):
    with pytest.raises(ts.InputError, match=f"^{name} must be"):
        ts.generate(**{name: value})
