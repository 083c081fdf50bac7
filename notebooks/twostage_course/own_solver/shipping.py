"""The transportation problem, as a student's bound or heuristic needs it."""

from collections.abc import Iterable, Mapping
from math import inf
from typing import NamedTuple

from twostage.algorithm.transport import solve_transport
from twostage.checks import require
from twostage.instance import Instance, Site


class Shipping(NamedTuple):
    """The least cost of meeting all demand (`math.inf` if it cannot be met), and each site's units."""

    value: float
    loads: dict[Site, float]

    @property
    def used(self) -> tuple[Site, ...]:
        """The sites that ship something."""
        return tuple(site for site, load in self.loads.items() if load > 0)


def ship(instance: Instance, sites: Iterable[Site], charges: Mapping[Site, float] | None = None) -> Shipping:
    """Ship through these sites, paying no fixed cost. `charges` adds a cost for each unit through a site."""
    require(isinstance(instance, Instance), "ship's first argument", instance, "an instance")
    given = set(sites) if isinstance(sites, Iterable) else {sites, None}
    require(given <= set(instance.sites), "ship's second argument", sites, "a list of that instance's sites")
    extra = {} if charges is None else charges
    ok = isinstance(extra, Mapping) and all(isinstance(s, Site) and 0 <= extra[s] < inf for s in extra)
    require(ok, "ship's third argument", charges, "a dictionary from sites to costs of 0 or more")

    plants = {i: extra.get(i, 0.0) for i in instance.plants if i in given}
    supply = [
        min((i.lanes[j.index] + charge for i, charge in plants.items()), default=inf) + extra.get(j, 0.0)
        for j in instance.warehouses
    ]
    capacity = [j.capacity if j in given else 0.0 for j in instance.warehouses]
    flow, loads = solve_transport(instance, supply, capacity, plants), dict.fromkeys(instance.sites, 0.0)
    for plant, warehouse, amount in flow.deliveries if flow.feasible else ():
        loads[plant] += amount
        loads[warehouse] += amount
    return Shipping(flow.value, loads)
