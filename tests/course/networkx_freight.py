"""The least freight by networkx, on all three layers. It shares no code with our solver."""

from itertools import combinations
from math import inf

import networkx as nx

UNITS, CENTS = 10**6, 3 * 10**6  # networkx needs whole numbers


def freight(instance, sites):
    """With these sites open, or those of these names. It honours plant capacities and direct lanes."""
    keys = {(site.kind, site.index) for site in map(instance.site, sites)}
    demands = [round(UNITS * demand) for demand in instance.demand]
    graph = nx.DiGraph()
    graph.add_node("source", demand=-sum(demands))
    graph.add_nodes_from((k, {"demand": demand}) for k, demand in enumerate(demands))

    def lanes(start, ends, costs):
        pairs = zip(ends, costs, strict=True)
        graph.add_weighted_edges_from((start, end, round(CENTS * cost)) for end, cost in pairs if cost < inf)

    for site in (site for site in instance.sites if (site.kind, site.index) in keys):
        start = "source" if site.kind == "plant" else ("in", site.index)
        graph.add_edge(start, site, capacity=round(UNITS * site.capacity))
        if site.kind == "warehouse":
            lanes(site, range(len(demands)), site.lanes)
        else:
            lanes(site, [("in", j) for j in range(len(site.lanes))], site.lanes)
            if instance.direct_cost is not None:
                lanes(site, range(len(demands)), instance.direct_cost[site.index])
    try:
        least = nx.min_cost_flow_cost(graph) / (UNITS * CENTS)
    except nx.NetworkXUnfeasible:
        return inf
    return int(least) if least.is_integer() else least


def cost(instance, sites):
    """The freight and the fixed costs."""
    return freight(instance, sites) + sum(instance.site(site).fixed_cost for site in sites)


def choices(things):
    """Every subset."""
    return [frozenset(each) for size in range(len(things) + 1) for each in combinations(things, size)]
