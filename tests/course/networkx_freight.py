"""The least freight by networkx, on all three layers. It shares no code with our solver."""

from math import inf

import networkx as nx


def freight(instance, names):
    """For whole-number data, with the sites of these names open."""
    graph = nx.DiGraph()
    graph.add_node("source", demand=-int(instance.total_demand))
    for k, demand in enumerate(instance.demand):
        graph.add_node(k, demand=int(demand))
    for j in (j for j in instance.warehouses if j.name in names):
        graph.add_edge(("in", j), ("out", j), capacity=int(j.capacity))
        for i in (i for i in instance.plants if i.name in names):
            graph.add_edge("source", i)
            graph.add_edge(i, ("in", j), weight=int(i.lanes[j.index]))
        for k, cost in enumerate(j.lanes):
            graph.add_edge(("out", j), k, weight=int(cost))
    try:
        return nx.min_cost_flow_cost(graph)
    except nx.NetworkXUnfeasible:
        return inf
