"""Ford and Fulkerson's out-of-kilter method on the paper's circulation (§5.3).

    arc               cost    lower   upper
    hub φ → j         s_j     0       W_j, or 0 when closed
    j → customer k    c²_jk   0       min(W_j, D_k)
    k → φ             0       D_k     D_k

Every point has a price S, and an arc from a to b has the reduced cost S_a − S_b + cost. The arc is
*in kilter* when its flow is within bounds, at the lower one if that is positive and at the upper one
if it is negative. When all arcs are in kilter the flow is optimal. Mending an arc never puts another
out of kilter, and only arcs at the hub ever change, so only those need checking.

Points are numbered warehouses first, then customers. The hub has no number and its price is always 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from math import inf
from typing import Protocol

from ..instance import Instance
from .rounding import ROUNDING

Lane = tuple[int, float, float]  # the point at its other end, its cost, and its upper bound


class Watch(Protocol):
    """Is told of each labelling before its changes are made, and of each flow change afterwards."""

    def labelled(
        self, flow: Circulation, forward: bool, labels: list[tuple[int, float]], change: float, hub: bool
    ) -> None: ...

    def sent(self, flow: Circulation, forward: bool, path: list[int], amount: float) -> None: ...


class Circulation:
    """A flow and its prices. `solved` returns a new circulation and leaves this one as it is."""

    __slots__ = ("capacity", "carried", "lanes", "load", "peak", "price", "stuck", "supply", "tiny", "value")

    def __init__(self, instance: Instance) -> None:
        """The cold start: no flow, and every price 0."""
        m, demand = len(instance.warehouses), instance.demand.tolist()
        points = range(m + len(demand))
        self.tiny = ROUNDING * instance.total_demand
        self.supply: Sequence[float] = [0.0] * m  # the cost of φ → j
        self.capacity: Sequence[float] = [0.0] * m + demand  # the upper bound of each point's hub arc
        self.load = [0.0 for _ in points]  # the flow on each point's hub arc
        self.price = [0.0 for _ in points]
        self.peak = 0.0  # the largest price change since the cold start; rounding errors grow with it
        # Both of these are kept at either end of a lane: (other end, cost, upper bound) for every
        # lane, and {other end: (flow, cost, upper bound)} for the lanes in use.
        self.lanes: list[list[Lane]] = [[] for _ in points]
        self.carried: list[dict[int, tuple[float, float, float]]] = [{} for _ in points]
        for j, warehouse in enumerate(instance.warehouses):
            for k, (cost, wanted) in enumerate(zip(warehouse.lanes, demand, strict=True), m):
                upper = min(warehouse.capacity, wanted)
                if cost < inf and upper > self.tiny:
                    self.lanes[j].append((k, cost, upper))
                    self.lanes[k].append((j, cost, upper))
        self.stuck: list[int] = []  # if there is no feasible flow, the points that prove it
        self.value = inf

    def solved(
        self, supply: Sequence[float], capacity: list[float], watch: Watch | None = None
    ) -> Circulation:
        """The optimum for these costs and upper bounds on φ → j, starting from this flow and prices."""
        new = Circulation.__new__(Circulation)
        m = len(supply)
        new.lanes, new.tiny, new.peak, new.stuck, new.value = self.lanes, self.tiny, self.peak, [], inf
        new.supply, new.capacity = supply, [*capacity, *self.capacity[m:]]
        new.load, new.price, new.carried = self.load[:], self.price[:], self.carried[:]
        if self.value == inf:  # some demand is not met yet
            for k in range(m, len(new.load)):
                while (short := new.capacity[k] - new.load[k]) > new.tiny:
                    if not new._mend(k, False, short, inf, watch):
                        return new
        for j in range(m):
            changed = supply[j] != self.supply[j] or capacity[j] != self.capacity[j]
            if changed and not new._bring_into_kilter(j, watch):
                return new
        new.value = new._add_up()
        return new

    def worn(self, demand: float) -> bool:
        """Whether rounding, over many warm starts, has done enough harm to call for a cold one.

        Prices that were once huge have lost their last digits, and crumbs of flow get lost.
        """
        lost = abs(demand - sum(self.load[: len(self.supply)]))
        return 0 < self.value < self.peak * demand * 1e-6 or (self.value < inf and lost > self.tiny)

    def _bring_into_kilter(self, j: int, watch: Watch | None) -> bool:
        """Mend φ → j for as long as it is out of kilter. False if no feasible flow exists."""
        tiny, capacity, supply = self.tiny, self.capacity[j], self.supply[j]
        while True:
            load, price = self.load[j], self.price[j]
            if load > capacity + tiny:  # over its upper bound
                mended = self._mend(j, False, load - capacity, inf, watch)
            elif load > tiny and price < supply * (1 - ROUNDING):  # dear, so it should be empty
                mended = self._mend(j, False, load, supply - price, watch)
            elif load < capacity - tiny and price > supply * (1 + ROUNDING):  # cheap, so it should be full
                mended = self._mend(j, True, capacity - load, price - supply, watch)
            else:
                return True
            if not mended:
                return False

    def _mend(self, start: int, forward: bool, amount: float, enough: float, watch: Watch | None) -> bool:
        """Label from `start`, change prices, and send up to `amount` round a cycle if one opens.

        Labels go `forward`, the way the flow would go, when φ → `start` needs more flow, and otherwise
        against it. A price change of `enough` would put the arc in kilter with no change of flow.
        """
        labelled, came_by, change, last = self._label(start, forward, enough)
        if watch:
            watch.labelled(self, forward, labelled, change, last >= 0)
        if change == inf:
            self.stuck = [point for point, _ in labelled]
            return False
        if change > self.peak:
            self.peak = change
        price, sign = self.price, -1.0 if forward else 1.0
        for point, reached in labelled:
            price[point] += sign * (change - reached)
        if last < 0:
            price[start] = self.supply[start]  # exactly, whatever the rounding
        else:
            path, amount = self._send(start, last, came_by, forward, amount)
            if watch:
                watch.sent(self, forward, path, amount)
        return True

    def _label(
        self, start: int, forward: bool, limit: float
    ) -> tuple[list[tuple[int, float]], dict[int, Lane], float, int]:
        """Spread labels from `start` until they reach the hub or the price change reaches `limit`.

        A label crosses an arc that has room and whose reduced cost allows it. When none can, the
        labelled points' prices change just enough to let one more through. Those changes are only
        added up here, and made once by the caller. Returns the labels, the lane that each came by,
        the whole change, and the warehouse at which the hub was reached (or −1).
        """
        m, tiny, lanes, carried, load = len(self.supply), self.tiny, self.lanes, self.carried, self.load
        price, sign = self.price, 1.0 if forward else -1.0
        needed = [limit] * len(price)  # the least price change known to label each point
        came_by: dict[int, Lane] = {}
        queue, labelled, last = [(0.0, start)], [], -1
        while queue:
            change, point = heappop(queue)
            if change >= limit:
                break
            if change > needed[point]:
                continue
            needed[point] = -inf
            labelled.append((point, change))
            base, used = change + sign * price[point], carried[point]
            if point < m and point != start:
                room = load[point] if forward else self.capacity[point] - load[point]
                if room > tiny and (to_hub := base - sign * self.supply[point]) < limit:
                    if to_hub <= change:
                        return labelled, came_by, change, point
                    limit, last = to_hub, point
            if (point < m) is forward:  # lanes that could carry more
                for other, cost, upper in lanes[point]:
                    reach = base + cost - sign * price[other]
                    if reach < limit and reach < needed[other]:
                        if other in used and used[other][0] >= upper - tiny:
                            continue
                        needed[other], came_by[other] = reach, (point, cost, upper)
                        heappush(queue, (reach, other))
            else:  # lanes that could carry less
                for other, (_, cost, upper) in used.items():
                    reach = base - cost - sign * price[other]
                    if reach < limit and reach < needed[other]:
                        needed[other], came_by[other] = reach, (point, cost, upper)
                        heappush(queue, (reach, other))
        return labelled, came_by, limit, last

    def _send(
        self, start: int, last: int, came_by: dict[int, Lane], forward: bool, amount: float
    ) -> tuple[list[int], float]:
        """Send as much as fits, up to `amount`, round the cycle hub, `start`, …, `last`."""
        m, carried, load = len(self.supply), self.carried, self.load
        amount = min(amount, load[last] if forward else self.capacity[last] - load[last])
        path, moves = [last], []
        while (point := path[-1]) != start:
            before, cost, upper = came_by[point]
            flow = carried[point][before][0] if before in carried[point] else 0.0
            more = (before < m) is forward
            amount = min(amount, upper - flow if more else flow)
            path.append(before)
            moves.append((point, before, flow, more, cost, upper))
        for point in path:
            carried[point] = carried[point].copy()  # the old one belongs to the circulation we came from
        for point, before, flow, more, cost, upper in moves:
            if more or flow - amount > self.tiny:
                flow += amount if more else -amount
                carried[point][before] = carried[before][point] = flow, cost, upper
            else:
                del carried[point][before], carried[before][point]
        load[last] += -amount if forward else amount
        load[start] += amount if forward or start >= m else -amount
        return path, amount

    def _add_up(self) -> float:
        """The flow's cost. Loads are summed afresh too, so that rounding cannot build up in them."""
        total = 0.0
        for j, supply in enumerate(self.supply):
            load = 0.0
            for flow, cost, _ in self.carried[j].values():
                load += flow
                total += flow * (supply + cost)
            self.load[j] = load
        return total
