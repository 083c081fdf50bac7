"""From a student's id to a problem that can be solved by hand.

Every case in cases.txt has one optimal plan, which the first solution misses, and a tree of 5 to 9 nodes
with a reduction. It takes 8 to 10 small transportation problems, no fraction, and no tie that the sheet's
rules leave open. An id picks a case and disguises it in ways that keep all this true. No solver and no
random number generator takes part, so no change to either can change a sheet.
"""

import hashlib
from functools import cache
from importlib.resources import files

import numpy as np

from twostage.instance import Instance


@cache
def cases() -> list[list[int]]:
    """The lines of cases.txt."""
    lines = (files(__package__) / "cases.txt").read_text(encoding="utf-8").splitlines()
    return [list(map(int, line.split())) for line in lines if not line.startswith("#")]


def instance_for(student: str, course: str = "") -> Instance:
    """This student's problem. Another `course` word gives another one."""
    digest = hashlib.sha256(f"twostage worksheet 1\n{course}\n{student}".encode()).digest()
    left = int.from_bytes(digest, "big")

    def draw(choices: int) -> int:
        nonlocal left
        left, choice = divmod(left, choices)
        return choice

    def order(size: int) -> list[int]:
        places = list(range(size))
        return [places.pop(draw(len(places))) for _ in range(size)]

    f, g, capacity, demand, c1, c2 = np.split(np.array(cases()[draw(len(cases()))]), [2, 5, 8, 11, 17])
    i, j, k = order(2), order(3), order(3)
    # Cost moved from a warehouse's outbound lanes to its inbound ones changes no route's cost.
    # Cost added to all of a customer's lanes raises every plan and every bound by the same amount.
    moved, added = (np.array([draw(choices) for _ in range(3)]) for choices in (3, 4))
    return Instance(
        plant_names=["P", "Q"],
        warehouse_names=["A", "B", "C"],
        customer_names=["K", "L", "M"],
        plant_cost=f[i],
        warehouse_cost=g[j],
        capacity=capacity[j],
        demand=demand[k],
        inbound_cost=c1.reshape(2, 3)[i][:, j] + moved,
        outbound_cost=c2.reshape(3, 3)[j][:, k] + (2 - moved)[:, None] + added,
    )
