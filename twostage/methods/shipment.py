"""Costing one choice of sites from scratch.

The Lagrangian method and HiGHS try many choices, most of them bad and each far from the last.
Out-of-kilter, which gains from small changes and reports only at its end, suits that badly. So here
every customer starts at its cheapest warehouse, and overflow is moved along cheapest paths. The cost
only rises on the way, so the caller can give a bad choice up early, or pause a large one.
"""

from collections.abc import Iterator, Sequence
from math import inf

import numpy as np

from ..algorithm.rounding import ROUNDING
from ..algorithm.transport import T
from ..instance import Instance, Site, require_honoured
from ..result import Plan, make_plan


class Shipment:
    """The transportation problem T(plants, warehouses) of §3.1. Neither list may be empty."""

    def __init__(self, instance: Instance, plants: Sequence[Site], warehouses: Sequence[Site]) -> None:
        require_honoured(instance, T)
        self.instance, self.index = instance, np.array([site.index for site in warehouses])
        self.plants = np.array([site.index for site in plants])
        self.inbound_cost = instance.inbound_cost[self.plants[:, None], self.index]
        self.cost = self.inbound_cost.min(axis=0)[:, None] + instance.outbound_cost[self.index]
        self.flow = np.zeros(self.cost.shape)
        self.flow[self.cost.argmin(axis=0), np.arange(len(instance.demand))] = instance.demand
        self.value = float(np.where(instance.demand > 0, self.cost.min(axis=0), 0).dot(instance.demand))
        self.excess: list[float] = (self.flow.sum(axis=1) - instance.capacity[self.index]).tolist()
        self.price = [0.0] * len(warehouses)  # U_j
        self.tiny = ROUNDING * instance.total_demand
        self.stuck: list[int] = []  # if there is no flow, the warehouses that prove it
        self._moves: dict[int, tuple[list[float], np.ndarray]] = {}

    def relieve(self) -> Iterator[float]:
        """Yield lower bounds on V, one for each shift of overflow. The last is V itself, or ∞."""
        yield self.value
        excess, flow = self.excess, self.flow
        for start in range(len(excess)):
            while excess[start] > self.tiny and self.value < inf:
                path = self._cheapest_path(start)
                if not path:
                    self.value = inf
                else:
                    end = path[0][1]
                    amount = min(excess[start], -excess[end], *(flow.item(a, k) for a, _, k in path))
                    for a, b, k in path:
                        self.value += amount * self._moves[a][0][b]
                        left = flow.item(a, k) - amount
                        flow[a, k] = left if left > self.tiny else 0.0
                        flow[b, k] += amount
                    for j in (end, *(a for a, _, _ in path)):
                        self._moves.pop(j, None)
                    excess[start] -= amount
                    excess[end] += amount
                yield self.value

    def plan(self, opened: Sequence[Site]) -> Plan:
        """The finished flow, with `opened` paid for even if it is not used."""
        instance = self.instance
        inbound, outbound = np.zeros(instance.inbound_cost.shape), np.zeros(instance.outbound_cost.shape)
        inbound[self.plants[self.inbound_cost.argmin(axis=0)], self.index] = self.flow.sum(axis=1)
        outbound[self.index] = self.flow
        return make_plan(instance, opened, inbound, outbound)

    def _cheapest_path(self, start: int) -> list[tuple[int, int, int]]:
        """Dijkstra's method, to a warehouse with room. Returns (from, to, customer) moves, last first."""
        price, at = self.price, start
        distance, came_from = [inf] * len(price), [start] * len(price)
        distance[start], reached, others = 0.0, [], [j for j in range(len(price)) if j != start]
        while self.excess[at] >= -self.tiny:
            reached.append(at)
            extra, base = self._moves_from(at), distance[at] - price[at]
            nearest, least = -1, inf
            for j in others:
                if (through := base + extra[j] + price[j]) < distance[j]:
                    distance[j], came_from[j] = through, at
                if distance[j] < least:
                    nearest, least = j, distance[j]
            if nearest < 0:
                self.stuck = reached
                return []
            others.remove(at := nearest)
        for j in reached:
            price[j] += distance[at] - distance[j]
        path = []
        while at != start:
            path.append((came_from[at], at, self._moves[came_from[at]][1].item(at)))
            at = came_from[at]
        return path

    def _moves_from(self, j: int) -> list[float]:
        """For each other warehouse, the least extra cost of taking a unit over from j."""
        if j not in self._moves:
            served = self.flow[j].nonzero()[0]
            if not len(served):
                return [inf] * len(self.price)
            extra = self.cost.take(served, axis=1)
            extra = extra - extra[j]
            self._moves[j] = extra.min(axis=1).tolist(), served[extra.argmin(axis=1)]
        return self._moves[j][0]
