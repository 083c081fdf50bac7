"""The lemmas, three false versions of them, and the cases on which to try them. Nothing here draws."""

import itertools
import math
import random
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from twostage.algorithm import lemmas
from twostage.algorithm.lemmas import Prices, Sides, Sites
from twostage.algorithm.transport import covers_demand
from twostage.instance import Instance, Site
from twostage.methods.enumeration import subsets
from twostage.result import Plan
from twostage.text import listing


def price_name(instance: Instance, key: Site | int) -> str:
    """What a warehouse's or a customer's price is called."""
    return f"V at {instance.customer_names[key]}" if isinstance(key, int) else f"U at {key}"


class Case(NamedTuple):
    """The sites open today (A₁, B₁) and later (A₂, B₂), and for Lemmas 2 and 4 the warehouse r."""

    instance: Instance
    a1: Sites
    a2: Sites
    b1: Sites
    b2: Sites
    extra: Sites = ()  # (r,) or nothing

    def sites(self, later: bool) -> tuple[Sites, Sites]:
        """The open plants and warehouses."""
        return (self.a2, self.b2) if later else (self.a1, self.b1)

    def shipping(self, later: bool, with_r: bool = False, hat: bool = False) -> Plan:
        """The flows and their cost. With the hat, today's r may buy from a closed plant."""
        a, b = self.sites(later)
        flow = lemmas.solved(self.instance, a, b)
        inbound = flow.inbound
        for r in self.extra if with_r else ():
            lanes = {i: i.lanes[r.index] for i in (a + self.instance.plants if hat and not later else a)}
            source = min(lanes, key=lanes.__getitem__)
            flow = flow.with_warehouse(r, lanes[source])
            inbound = flow.inbound
            inbound[:, r.index] = 0
            inbound[source.index, r.index] = flow.outbound[r.index].sum()
        return Plan(self.instance, flow.value, (), (), inbound, flow.outbound)

    def label(self, key: Site | int) -> str:
        """The name of one of the quantities compared."""
        return f"{key}'s saving" if self.extra else price_name(self.instance, key)

    def __str__(self) -> str:
        added = [site for site in self.a2 + self.b2 if site not in self.a1 + self.b1]
        return f"open {listing(self.a1 + self.b1)} today, then {listing(added) if added else 'nothing more'}"


def without_hat(c: Case) -> Prices:
    """FALSE: Lemma 4 with r supplied by today's plants only."""
    r = c.extra[0]
    return {r: Sides(*(lemmas.saving(c.instance, a, b, r, a) for a, b in ((c.a1, c.b1), (c.a2, c.b2))))}


def with_j_plus(c: Case) -> Prices:
    """FALSE: Lemma 3 for every warehouse."""
    return lemmas.prices(lemmas.solved(c.instance, c.a1, c.b1), lemmas.solved(c.instance, c.a2, c.b1), c.b1)


def with_any_prices(c: Case) -> Prices:
    """FALSE: Lemma 1 with some later U_j raised by 1, wherever those prices are optimal too."""
    least, flow = lemmas.lemma_1(c.instance, c.a1, c.b1, c.b2), lemmas.solved(c.instance, c.a2, c.b2)
    cost = np.array([np.add(j.lanes, flow.supply[j.index]) for j in c.b2])
    for raised in filter(None, subsets(c.b2)):
        u = np.array([least[j].right + (j in raised) for j in c.b2])
        v = (cost + u[:, None]).min(axis=0)
        if math.isclose(c.instance.demand @ v - u @ [j.capacity for j in c.b2], flow.value):
            return {key: Sides(least[key].left, price) for key, price in zip(least, [*u, *v], strict=True)}
    return least


class Claim(NamedTuple):
    """A statement that left ≥ right, in the setting of one of the lemmas."""

    lemma: int
    sides: Callable[[Case], Prices]


LEMMAS = {
    1: Claim(1, lambda c: lemmas.lemma_1(c.instance, c.a1, c.b1, c.b2)),
    2: Claim(2, lambda c: {r: lemmas.lemma_2(c.instance, c.a1, c.b1, c.b2, r) for r in c.extra}),
    3: Claim(3, lambda c: lemmas.lemma_3(c.instance, c.a1, c.a2, c.b1)),
    4: Claim(4, lambda c: {r: lemmas.lemma_4(c.instance, c.a1, c.a2, c.b1, c.b2, r) for r in c.extra}),
}
BROKEN = {
    "Lemma 4 without the hat": Claim(4, without_hat),
    "Lemma 3 with j in J⁺": Claim(3, with_j_plus),
    "Lemma 1 with any optimal prices": Claim(1, with_any_prices),
}


def cases(instance: Instance, lemma: int) -> Iterator[Case]:
    """Every case that the lemma speaks of, in which at least one site opens later."""
    for a2, b2 in itertools.product(subsets(instance.plants), subsets(instance.warehouses)):
        extras: list[Sites] = [(r,) for r in instance.warehouses if r not in b2] if lemma % 2 == 0 else [()]
        a1s, b1s = subsets(a2) if lemma > 2 else [a2], subsets(b2) if lemma != 3 else [b2]
        for a1, b1, extra in itertools.product(a1s, b1s, extras):
            if (a1, b1) != (a2, b2) and covers_demand(instance, a1, b1):
                yield Case(instance, a1, a2, b1, b2, extra)


def counterexample(claim: Claim, seed: int) -> tuple[Case, int]:
    """Draw tiny networks until one breaks a false claim. Returns its case and the number drawn."""
    rng = random.Random(seed)
    for drawn in range(1, 1000):
        instance = Instance(
            plant_cost=[0, 0],
            warehouse_cost=[0, 0],
            capacity=rng.choices(range(2, 7), k=2),
            demand=rng.choices(range(3, 7)),
            inbound_cost=[rng.choices(range(1, 10), k=2) for _ in range(2)],
            outbound_cost=[rng.choices(range(1, 10)) for _ in range(2)],
        )
        for case in cases(instance, claim.lemma):
            if not all(sides.holds for sides in claim.sides(case).values()):
                return case, drawn
    raise LookupError("The search found no counterexample.")
