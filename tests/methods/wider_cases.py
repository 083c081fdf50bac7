"""Seeded instances of the wider model, and their optima by enumeration with networkx's min-cost flow."""

import math
import random
from itertools import chain, combinations, product

import networkx

import twostage as ts

INF = math.inf


def wider_case(seed):
    """An instance in awkward units, and its optimum, which is found in whole numbers."""
    draw = random.Random(seed)
    plants, warehouses, customers = draw.choice([1, 2, 2, 3]), draw.choice([1, 2, 3, 3]), draw.randint(1, 4)
    top, missing, prohibitive = draw.choice([1, 3, 30]), draw.choice([0, 0, 0.3]), draw.choice([0, 0, 0.2])

    def costs(size, missing=0):
        return [
            INF if draw.random() < missing else 10**9 if draw.random() < prohibitive else draw.randint(0, top)
            for _ in range(size)
        ]

    def sizes(many):
        return [
            draw.choice([INF, 0, total, total, *draw.choices(range(total // 2, total + 3), k=9)])
            for _ in range(many)
        ]

    demand = [draw.randint(0, 7) for _ in range(customers)]
    total = sum(demand)
    wider = {
        "plant_capacity": sizes(plants),
        "direct_cost": [costs(customers, 0.6) for _ in range(plants)],
        "max_plants": draw.choice([1, 1, 2, 9]),
        "max_warehouses": draw.choice([0, 1, 1, 1, 1, 2, 2, 2, 2, 9]),
        "single_source": True,
        "plant_force": draw.choices([None, None, None, True, False], k=plants),
        "warehouse_force": draw.choices([None, None, None, True, False], k=warehouses),
    }
    whole = ts.Instance(
        plant_cost=costs(plants),
        warehouse_cost=costs(warehouses),
        capacity=sizes(warehouses),
        demand=demand,
        inbound_cost=[costs(warehouses, missing) for _ in range(plants)],
        outbound_cost=[costs(customers, missing) for _ in range(warehouses)],
        **{
            name: value
            for name, value in wider.items()
            if draw.random() < (0.15 if "force" in name else 0.45)
        },
    )
    goods, money = draw.choice([1, 1, 0.1, 1e-6, 1e3]), draw.choice([1, 1, 1 / 3, 1e-7, 1e3])
    instance = whole.scaled(demand=goods, capacity=goods, freight=money, fixed_cost=goods * money)
    return instance, optimum(whole) * goods * money


def optimum(instance):
    def choices(sites, most, force):
        sizes = range(len(sites) + 1 if most is None else most + 1)
        for chosen in (chosen for size in sizes for chosen in combinations(sites, size)):
            if all(state in (None, site in chosen) for site, state in zip(sites, force or (), strict=False)):
                yield chosen

    best, needy = INF, [k for k, wanted in enumerate(instance.demand) if wanted]
    for plants, warehouses in product(
        choices(instance.plants, instance.max_plants, instance.plant_force),
        choices(instance.warehouses, instance.max_warehouses, instance.warehouse_force),
    ):
        fixed = sum(site.fixed_cost for site in plants + warehouses)
        last = [[(j, k, j.lanes[k]) for j in warehouses] for k in needy]
        if instance.direct_cost is not None:
            for k, lanes in zip(needy, last, strict=True):
                lanes += [(i, k, instance.direct_cost[i.index, k]) for i in plants]
        last = [[lane for lane in lanes if lane[2] < INF] for lanes in last]
        for lanes in product(*last) if instance.single_source else [list(chain(*last))]:
            if fixed < best:
                best = min(best, fixed + freight(instance, plants, warehouses, lanes))
    return best


def freight(instance, plants, warehouses, last_lanes):
    graph = networkx.DiGraph()
    graph.add_node("source", demand=-int(instance.total_demand))
    graph.add_nodes_from((k, {"demand": int(wanted)}) for k, wanted in enumerate(instance.demand))
    graph.add_edges_from(("source", i, {"capacity": int(i.capacity)}) for i in plants)
    graph.add_edges_from((("in", j), j, {"capacity": int(j.capacity)}) for j in warehouses)
    lanes = [(i, ("in", j), i.lanes[j.index]) for i in plants for j in warehouses] + list(last_lanes)
    graph.add_weighted_edges_from((tail, head, int(cost)) for tail, head, cost in lanes if cost < INF)
    try:
        return networkx.network_simplex(graph)[0]
    except networkx.NetworkXUnfeasible:
        return INF
