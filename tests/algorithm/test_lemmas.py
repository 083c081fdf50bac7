"""The four lemmas hold, and their sides are what networkx finds on the uncollapsed network."""

import math
import random

import pytest
from awkward import awkward_instance, close, shipping_cost

import twostage as ts
from twostage.algorithm.lemmas import Sides, j_plus, lemma_1, lemma_2, lemma_3, lemma_4

KINDS = ["plain", "ties", "zeros", "fractions", "missing", "unlimited", "tight"]
STEP = 0.01  # every number is a multiple of this, so the cost is linear over such a step


def cost(instance, plants, warehouses):
    return shipping_cost(instance, [i.index for i in plants], [j.index for j in warehouses])


def random_cases(kind, wanted):
    """(instance, A₁, A₂, B₁, B₂, r) with T(A₁, B₁) feasible."""
    rng = random.Random(kind)
    while wanted:
        instance = awkward_instance(rng, kind, (3, 5, rng.randint(1, 4)))
        plants, (r, *others) = rng.sample(instance.plants, 3), rng.sample(instance.warehouses, 5)
        a1, a2 = (tuple(plants[:size]) for size in sorted(rng.choices([1, 2, 3], k=2)))
        b1, b2 = (tuple(others[:size]) for size in sorted(rng.choices([1, 2, 3, 4], k=2)))
        if cost(instance, a1, b1) < math.inf:
            wanted -= 1
            yield instance, a1, a2, b1, b2, r


@pytest.mark.parametrize("kind", KINDS)
def test_the_lemmas_hold(kind):
    strict = set()
    for instance, a1, a2, b1, b2, r in random_cases(kind, 60):
        found = {
            1: lemma_1(instance, a1, b1, b2).values(),
            2: [lemma_2(instance, a1, b1, b2, r)],
            3: lemma_3(instance, a1, a2, b1).values(),
            4: [lemma_4(instance, a1, a2, b1, b2, r)],
        }
        for lemma, compared in found.items():
            assert all(sides.holds for sides in compared), (lemma, compared)
            strict |= {lemma for left, right in compared if left > right + 1e-6}
    assert strict == {1, 2, 3, 4}


@pytest.mark.parametrize("kind", KINDS)
def test_savings_are_differences_of_shipping_costs(kind):
    for instance, a1, a2, b1, b2, r in random_cases(kind, 8):
        inbound = instance.inbound_cost.copy()
        inbound[:, r.index] = inbound[:, r.index].min()
        hatted = instance.replace(inbound_cost=inbound)

        def saved(instance, a, b, r=r):
            return cost(instance, a, b) - cost(instance, a, (*b, r))

        expected = saved(instance, a1, b1), saved(instance, a1, b2)
        assert all(map(close, lemma_2(instance, a1, b1, b2, r), expected))
        expected = saved(hatted, a1, b1), saved(instance, a2, b2)
        assert all(map(close, lemma_4(instance, a1, a2, b1, b2, r), expected))


def marginal_price(instance, a, b, key):
    """The least price: what a little more room at a warehouse, or a little less demand, saves."""
    capacity, demand, wider = instance.capacity.copy(), instance.demand.copy(), b
    if isinstance(key, int):
        demand[key] -= STEP
    else:
        capacity[key.index], wider = capacity[key.index] + STEP if key in b else STEP, {*b, key}
    return (cost(instance, a, b) - cost(instance.replace(capacity=capacity, demand=demand), a, wider)) / STEP


@pytest.mark.parametrize("kind", ["plain", "ties", "missing"])
def test_prices_are_marginal_costs(kind):
    for instance, a1, a2, b1, b2, _ in random_cases(kind, 6):
        for found, a, b in ((lemma_1(instance, a1, b1, b2), a1, b2), (lemma_3(instance, a1, a2, b1), a2, b1)):
            for key, sides in found.items():
                expected = marginal_price(instance, a1, b1, key), marginal_price(instance, a, b, key)
                assert sides == pytest.approx(expected, abs=1e-6)


def test_lemma_3_leaves_out_exactly_the_warehouses_that_get_cheaper():
    example = ts.examples.course()
    (_, ulsan, yeosu), (wonju, daejeon, daegu, jeonju) = example.plants, example.warehouses
    assert j_plus(example, (yeosu,), (yeosu, ulsan)) == (wonju, daegu)  # Daejeon is a tie
    assert list(lemma_3(example, (yeosu,), (yeosu, ulsan), example.warehouses)) == [
        daejeon,
        jeonju,
        0,
        1,
        2,
        3,
    ]


def test_holds_forgives_only_rounding():
    assert Sides(0.3, 0.1 + 0.2).holds
    assert not Sides(0.3, 0.300001).holds


def test_cases_outside_the_lemmas_are_refused():
    example = ts.examples.course()
    a, b = example.plants, example.warehouses
    with pytest.raises(ts.InputError, match="lacks Wonju"):
        lemma_1(example, a, b[:2], b[1:])
    with pytest.raises(ts.InputError, match="Daegu is open"):
        lemma_2(example, a, b[:2], b[:3], b[2])
    with pytest.raises(ts.InputError, match="capacity 8 against demand 20"):
        lemma_3(example, a[:1], a, b[:1])
    with pytest.raises(ts.InputError, match="lacks Incheon"):
        lemma_4(example, a[:1], a[1:], b[:2], b[:2], b[2])
