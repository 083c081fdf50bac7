"""Awkward instances, and their answers in exact arithmetic by networkx and brute force."""

import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np

import twostage as ts

INF = math.inf
KINDS = ["plain", "ties", "zeros", "fractions", "large", "missing", "big_m", "unlimited", "tight", "mixed"]
SWITCHES = ["reduction_1", "reduction_2", "lb1", "lb2", "ub1", "ub2", "first_solution"]
DIGITS = 100  # every number made here is a whole number of hundredths


def awkward_instance(rng, kind, shape=None):
    a, b, c = shape or (rng.randint(1, 3), rng.randint(1, 4), rng.randint(1, 5))
    traits = set(rng.sample(KINDS, 3)) if kind == "mixed" else {kind}
    huge = rng.choice([1e6, 1e9, 1e12, 1e15])
    fractions = "fractions" in traits or (bool(traits & {"big_m", "tight"}) and rng.random() < 0.5)

    def draw(most, least=0):
        if "zeros" in traits and rng.random() < 0.3:
            return 0
        if "ties" in traits:
            return rng.choice([most // 4, most // 2])
        if "large" in traits:
            return rng.randint(least, most) * 10**6 + rng.randint(0, 3)
        return rng.randint(least * DIGITS, most * DIGITS) / DIGITS if fractions else rng.randint(least, most)

    def lane():
        if "missing" in traits and rng.random() < 0.3:
            return INF
        return huge if "big_m" in traits and rng.random() < 0.3 else draw(9)

    demand, capacity = [draw(8, 1) for _ in range(c)], [draw(4 + 12 * c // b, 1) for _ in range(b)]
    if "unlimited" in traits:
        capacity = [rng.choice([room, INF, 1e15]) for room in capacity]
    elif "tight" in traits:  # some of the warehouses hold total demand exactly
        total = round(sum(demand) * DIGITS)
        cuts = sorted([0, total, *(rng.randint(0, total) for _ in range(rng.randrange(b)))])
        capacity[: len(cuts) - 1] = [(high - low) / DIGITS for low, high in itertools.pairwise(cuts)]
    return ts.Instance(
        plant_cost=[draw(30) for _ in range(a)],
        warehouse_cost=[draw(20) for _ in range(b)],
        capacity=capacity,
        demand=demand,
        inbound_cost=[[lane() for _ in range(b)] for _ in range(a)],
        outbound_cost=[[lane() for _ in range(c)] for _ in range(b)],
    )


def random_options(rng):
    return {switch: rng.random() < 0.75 for switch in SWITCHES} | {
        "omega": rng.choice(["exact", "lagrangian"]),
        "selection": rng.choice(["least_bound", "last_in"]),
    }


def whole(value):
    return round(Fraction(value) * DIGITS)


def shipping_cost(instance, plants, warehouses):
    """The least freight through these sites (indices), on the uncollapsed network."""
    total = sum(map(whole, instance.demand))
    graph = nx.DiGraph()
    graph.add_node("source", demand=-total)
    graph.add_nodes_from((("customer", k), {"demand": whole(d)}) for k, d in enumerate(instance.demand))
    graph.add_edges_from(("source", ("plant", i)) for i in plants)
    for j in warehouses:
        room = instance.capacity[j]
        graph.add_edge(("in", j), ("out", j), capacity=total if room == INF else whole(room))
        lanes = [(("plant", i), ("in", j), instance.inbound_cost[i, j]) for i in plants]
        lanes += [(("out", j), ("customer", k), cost) for k, cost in enumerate(instance.outbound_cost[j])]
        graph.add_weighted_edges_from((a, b, whole(cost)) for a, b, cost in lanes if cost < INF)
    try:
        return nx.network_simplex(graph)[0] / DIGITS**2
    except nx.NetworkXUnfeasible:
        return INF


def all_costs(instance):
    """The cost of every set of open sites."""
    costs = {}
    for size in range(len(instance.sites) + 1):
        for sites in itertools.combinations(instance.sites, size):
            chosen = ([site.index for site in sites if site.kind == kind] for kind in ("plant", "warehouse"))
            costs[frozenset(sites)] = sum(s.fixed_cost for s in sites) + shipping_cost(instance, *chosen)
    return costs


def cheapest(costs, opened=(), closed=()):
    """The least cost among the sets that respect these decisions."""
    opened = set(opened)
    return min(cost for sites, cost in costs.items() if opened <= sites and sites.isdisjoint(closed))


def close(a, b):
    return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9)


def at_most(a, b):
    return a <= b or close(a, b)


def check_plan(plan):
    """The plan obeys model (P) and costs what it says."""
    if plan.cost == INF:
        assert not (plan.open_sites or plan.inbound.any() or plan.outbound.any())
        return
    instance, through = plan.instance, plan.outbound.sum(axis=1)
    noise = 1e-11 * instance.total_demand
    assert plan.inbound.min() >= 0 and plan.outbound.min() >= 0
    assert np.allclose(plan.outbound.sum(axis=0), instance.demand, rtol=0, atol=noise)
    assert np.allclose(plan.inbound.sum(axis=0), through, rtol=0, atol=noise)
    assert (through <= instance.capacity + noise).all()
    assert set(np.flatnonzero(through)) <= set(plan.open_warehouses)
    assert set(np.flatnonzero(plan.inbound.sum(axis=1))) <= set(plan.open_plants)
    cost = sum(site.fixed_cost for site in plan.open_sites)
    for flow, unit in ((plan.inbound, instance.inbound_cost), (plan.outbound, instance.outbound_cost)):
        cost += (flow[flow > 0] * unit[flow > 0]).sum()
    assert close(cost, plan.cost) and close(sum(plan.breakdown.values()), cost)
