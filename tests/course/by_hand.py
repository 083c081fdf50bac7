"""A careful student: follows the rules printed on a worksheet in whole numbers, and uses nothing of twostage.

Every transportation problem is solved by trying every flow. A fraction, or a tie that the sheet does not
settle, fails an assertion.
"""

from functools import cache
from itertools import combinations, product
from math import inf

import numpy as np


@cache
def every_flow(demand, warehouses):
    """All whole-number ways to meet demand, as flows[n, j, k], and the warehouses' loads in each."""
    splits = [[s for s in product(range(d + 1), repeat=warehouses) if sum(s) == d] for d in demand]
    flows = np.array(list(product(*splits))).transpose(0, 2, 1)
    return flows.reshape(len(flows), -1), flows.sum(axis=2).T.copy()


def only_best(scores):
    first, *others = sorted(scores, key=scores.get, reverse=True)
    assert not others or scores[first] > scores[others[0]], "a tie"
    return first


def whole(top, bottom):
    assert top % bottom == 0, "a fraction"
    return top // bottom


class Student:
    """The data are dictionaries by name: fixed[site], room[j], c1[i][j], c2[j][k] and demand[k]."""

    def __init__(self, fixed, room, c1, c2, demand):
        self.fixed, self.room, self.c1, self.c2, self.demand = fixed, room, c1, c2, demand
        self.total, self.problems, self.reductions = sum(demand.values()), set(), set()

    def ship(self, supply):
        """The least cost through these warehouses, and every flow and set of loads that has it."""
        self.problems.add(frozenset(supply.items()))
        flows, loads = every_flow(tuple(self.demand.values()), len(self.room))
        costs = flows @ [supply.get(j, 0) + self.c2[j][k] for j in self.room for k in self.demand]
        for load, j in zip(loads, self.room, strict=True):
            costs[load > self.room[j] * (j in supply)] = 10**6
        best = costs == costs.min()
        return int(costs.min()), flows[best], loads.T[best]

    def covers(self, sites):
        return bool(sites & self.c1.keys()) and sum(self.room.get(j, 0) for j in sites) >= self.total

    def cheapest(self, sites, j):
        return min((self.c1[i][j] for i in sites if i in self.c1), default=inf)

    def supply(self, sites):
        return {j: self.cheapest(sites, j) for j in sites if j in self.room}

    def pay(self, sites):
        return sum(self.fixed[site] for site in sites)

    def enumerate(self):
        """The least cost of any choice of sites, with those sites and their shipments. It must be alone."""
        choices = [set(c) for n in range(len(self.fixed)) for c in combinations(self.fixed, n + 1)]
        plans = {frozenset(c): self.ship(self.supply(c)) for c in choices if self.covers(c)}
        sites = only_best({c: -self.pay(c) - plan[0] for c, plan in plans.items()})
        value, flows, loads = plans[sites]
        assert len(flows) == 1, "a tie"
        shipments = dict(zip(product(self.room, self.demand), flows[0].tolist(), strict=True))
        for j, load in zip(self.room, loads[0].tolist(), strict=True):
            if load:
                shipments[only_best({i: -self.c1[i][j] for i in sites & self.c1.keys()}), j] = load
        return self.pay(sites) + value, set(sites), {lane: n for lane, n in shipments.items() if n}

    def search(self):
        """For each node as it is taken: its number, bound, Z̄ after it, and "drop" or the branching site."""
        first = {only_best({i: -self.fixed[i] for i in self.c1})}
        while not self.covers(first):
            first.add(only_best({j: -self.fixed[j] for j in self.room.keys() - first}))
        self.best = self.first = self.pay(first) + self.ship(self.supply(first))[0]
        waiting, made, log = {0: (0, set(), set(self.fixed))}, 1, []
        while waiting:
            number = min(waiting, key=lambda n: (waiting[n][0], -n))
            self.bound, opened, free = waiting.pop(number)
            site = self.examine(opened, free) if self.bound < self.best else None
            log.append((number, self.bound, self.best, site or "drop"))
            if site:
                waiting[made] = self.bound, set(opened), free - {site}
                waiting[made + 1] = self.bound, opened | {site}, free - {site}
                made += 2
        return log

    def examine(self, opened, free):
        if not self.covers(opened | free):
            self.bound = inf
            return None
        omega = {}
        if self.covers(opened):
            v1 = self.ship(self.supply(opened))[0]
            self.best = min(self.best, self.pay(opened) + v1)
            omega = self.reduction_1(opened, free, v1)
            lb2 = self.pay(opened) + v1 - sum(omega[site] - self.fixed[site] for site in free)
            self.bound = max(self.bound, lb2)
            if self.bound >= self.best:
                return None
        shipped = self.relax(opened, free)
        if self.bound >= self.best:
            return None
        if forced := {site for site in omega if lb2 + omega[site] - self.fixed[site] > self.best}:
            self.reductions.add("II")
            opened |= forced
            free -= forced
            return self.examine(opened, free)
        if omega:
            return only_best(omega)
        if opened & self.c1.keys():
            return only_best({j: self.room[j] for j in free & self.room.keys()})
        return only_best({i: (shipped.get(i, 0), -self.fixed[i]) for i in free & self.c1.keys()})

    def reduction_1(self, opened, free, v1):
        omega = {}
        for site in sorted(free, key=lambda site: site in self.c1):
            if site in self.room:
                saving = v1 - self.ship(self.supply(opened) | {site: self.cheapest(self.c1, site)})[0]
            else:
                units = [gain for j, gain in self.gains(site, opened, free) for _ in range(self.room[j])]
                saving = sum(sorted(units, reverse=True)[: self.total])
            if saving < self.fixed[site]:
                self.reductions.add("I")
                free.remove(site)
            else:
                omega[site] = saving
        return omega

    def gains(self, i, opened, free):
        gains = {j: self.cheapest(opened, j) - self.c1[i][j] for j in (opened | free) & self.room.keys()}
        return [(j, gain) for j, gain in gains.items() if gain > 0]

    def relax(self, opened, free):
        """LB₁ and UB₂. Returns what each site ships in CP′."""
        share = dict.fromkeys(opened, 0)
        for site in free:
            if site in self.room:
                share[site] = whole(self.fixed[site], self.room[site])
            elif most := min(sum(self.room[j] for j, _ in self.gains(site, opened, free)), self.total):
                share[site] = whole(self.fixed[site], most)
        offers = {
            j: {i: self.c1[i][j] + share[i] + share[j] for i in share if i in self.c1}
            for j in share.keys() & self.room.keys()
        }
        value, _, loads = self.ship({j: min(offer.values()) for j, offer in offers.items()})
        assert (loads == loads[0]).all(), "a tie"
        shipped = {j: load for j, load in zip(self.room, loads[0].tolist(), strict=True) if load}
        for j in list(shipped):
            i = only_best({i: -price for i, price in offers[j].items()})
            shipped[i] = shipped.get(i, 0) + shipped[j]
        self.bound = max(self.bound, self.pay(opened) + value)
        freight = value - sum(share[site] * amount for site, amount in shipped.items())
        self.best = min(self.best, self.pay(opened | shipped.keys()) + freight)
        return shipped
