"""No bound or reduction ever loses a better plan, by brute force on seeded awkward instances."""

import random

import numpy as np
import pytest
from awkward import (
    INF,
    KINDS,
    all_costs,
    at_most,
    awkward_instance,
    cheapest,
    check_plan,
    close,
    random_options,
)

import twostage as ts
from twostage.step import Bound, Branched, Dropped, NewBest, NodeTaken, OmegaTest, OpenTest, T1Solved


def check_step(step, costs, optimum):
    """What the step claims is true of the plans in its node."""
    node = step.node
    inside = cheapest(costs, node.open, node.closed)
    match step:
        case NodeTaken():
            assert at_most(step.lower_bound, optimum) and at_most(optimum, step.best)
            assert at_most(node.bound, inside)
        case T1Solved():
            assert close(node.fixed_cost + step.value, costs[frozenset(node.open)])
        case OmegaTest(site=site):
            closed, noise = set(node.closed) - {site}, 1e-12 * costs[frozenset(node.open)]
            for sites, cost in costs.items():
                if sites >= set(node.open) and sites.isdisjoint({site, *closed}):
                    assert at_most(cost - step.omega, costs[sites | {site}] - site.fixed_cost + noise)
            if step.closed:
                assert at_most(inside, cheapest(costs, node.open, closed))
        case OpenTest(site=site, opened=True):
            assert at_most(step.best, cheapest(costs, set(node.open) - {site}, {site, *node.closed}))
        case Bound(name="LB₂"):  # a difference, so its rounding is that of V₁
            assert at_most(step.value - 1e-12 * step.terms[1], inside)
        case Bound():
            assert at_most(step.value, inside) if step.lower else at_most(inside, step.value)
        case NewBest():
            check_plan(step.plan)
            assert step.cost < step.previous
        case Dropped(reason="infeasible"):
            assert inside == INF
        case Dropped():
            assert at_most(step.bound, inside) and at_most(step.best, inside)
        case Branched(site=site):
            assert at_most(step.bound, inside)
            assert [n.state(site) for n in (node, step.closed, step.opened)] == [
                "undecided",
                "closed",
                "open",
            ]


def check_seed(kind, seed):
    rng = random.Random(f"{kind} {seed}")
    instance = awkward_instance(rng, kind)
    costs = all_costs(instance)
    some = {site: rng.random() < 0.6 for site in instance.sites if rng.random() < 0.3}
    for force, options in ({}, {}), ({}, random_options(rng)), (some, random_options(rng)):
        optimum = cheapest(costs, [s for s in force if force[s]], [s for s in force if not force[s]])
        *steps, last = ts.steps(instance, force=force, **options)
        for step in steps:
            check_step(step, costs, optimum)
            assert not {"nan", "inf"} & set(str(step).replace(",", " ").replace(".", " ").split())
        result = last.result
        assert close(result.cost, optimum), seed
        assert result.status == ("optimal" if optimum < INF else "infeasible")
        assert optimum == INF or all((site in result.open_sites) == force[site] for site in force)
        check_plan(result)


@pytest.mark.parametrize("kind", KINDS)
def test_every_step_is_true(kind):
    for seed in range(20):
        check_seed(kind, seed)


@pytest.mark.parametrize("seed", [186, 337, 909, 916, 1107])
def test_a_huge_lane_cost_acts_as_a_missing_lane(seed):
    """On these instances, a search that makes no allowance for rounding misses the optimum."""
    rng = random.Random(seed)
    kind, shape = (
        rng.choice(["fractions", "plain"]),
        (rng.randint(1, 3), rng.randint(3, 6), rng.randint(2, 7)),
    )
    instance = awkward_instance(rng, kind, shape)
    huge, share = rng.choice([1e12, 1e14, 1e15, 1e15]), rng.choice([0.2, 0.4, 0.6])
    inbound = [[rng.random() < share / 2 for _ in row] for row in instance.inbound_cost]
    outbound = [[rng.random() < share for _ in row] for row in instance.outbound_cost]

    def barred(cost):
        return instance.replace(
            inbound_cost=np.where(inbound, cost, instance.inbound_cost),
            outbound_cost=np.where(outbound, cost, instance.outbound_cost),
        )

    optimum = ts.solve(barred(INF), "enumeration").cost
    assert optimum < 1000
    for options in [{}, *(random_options(rng) for _ in range(3))]:
        assert close(ts.solve(barred(huge), **options).cost, optimum)
