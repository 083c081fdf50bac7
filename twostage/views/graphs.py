"""The network as a networkx graph."""

import math

import networkx

from ..instance import Instance
from ..result import Plan


def network_graph(instance: Instance, plan: Plan | None = None) -> networkx.DiGraph:
    """Nodes are (kind, name). Missing lanes have no edge."""
    graph: networkx.DiGraph = networkx.DiGraph(name=instance.name)
    plants, warehouses = (
        [(site.kind, site.name) for site in sites] for sites in (instance.plants, instance.warehouses)
    )
    customers = [("customer", name) for name in instance.customer_names]
    for site in instance.sites:
        chosen = {"open": site in plan.open_sites} if plan else {}
        graph.add_node((site.kind, site.name), fixed_cost=site.fixed_cost, **chosen)
    networkx.set_node_attributes(
        graph, dict(zip(warehouses, instance.capacity.tolist(), strict=True)), "capacity"
    )
    for customer, demand in zip(customers, instance.demand.tolist(), strict=True):
        graph.add_node(customer, demand=demand)
    stages = (
        (plants, warehouses, instance.inbound_cost, plan.inbound if plan else None),
        (warehouses, customers, instance.outbound_cost, plan.outbound if plan else None),
    )
    for tails, heads, cost, flow in stages:
        for a, b in zip(*(cost < math.inf).nonzero(), strict=True):
            carried = {} if flow is None else {"flow": float(flow[a, b])}
            graph.add_edge(tails[a], heads[b], cost=float(cost[a, b]), **carried)
    return graph
