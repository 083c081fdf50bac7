"""Random instances on a square map."""

import math
import random
from numbers import Integral, Real

import numpy as np

from .checks import require
from .instance import Instance


def generate(
    plants: int = 5,
    warehouses: int = 6,
    customers: int = 7,
    *,
    seed: int = 0,
    capacity_ratio: float = 2.0,
    fixed_ratio: float = 0.5,
) -> Instance:
    """A random instance in whole numbers. The same arguments always give the same instance.

    Places lie on a 100 × 100 map. A unit costs the distance outbound and half of it inbound.

    Parameters
    ----------
    capacity_ratio
        Total capacity over total demand (rounded up). Below 1 no plan exists.
    fixed_ratio
        Fixed cost against freight: what an average plant and half the warehouses cost to open, over
        the freight bill if every site were open and none were ever full.

    Changing a ratio changes nothing else, so a slider can move it.
    """
    for name, many in (("plants", plants), ("warehouses", warehouses), ("customers", customers)):
        require(isinstance(many, Integral) and many > 0, name, many, "a whole number, 1 or more")
    for name, ratio in (("capacity_ratio", capacity_ratio), ("fixed_ratio", fixed_ratio)):
        require(isinstance(ratio, Real) and 0 <= ratio < math.inf, name, ratio, "a number, 0 or more")
    require(isinstance(seed, Integral), "seed", seed, "a whole number")
    draw = random.Random(int(seed)).random  # the one stream that Python promises never to change

    def uniform(low: float, high: float, *shape: int) -> np.ndarray:
        return np.array([low + (high - low) * draw() for _ in range(math.prod(shape))]).reshape(shape)

    a, b, c = (uniform(0, 100, many, 2).round() for many in (plants, warehouses, customers))
    inbound = (np.linalg.norm(a[:, None] - b, axis=2) / 2).round()
    outbound = np.linalg.norm(b[:, None] - c, axis=2).round()
    demand, size = uniform(5, 35, customers).round(), uniform(1, 3, warehouses)
    edges = np.ceil((size.cumsum() / size.sum() * capacity_ratio * demand.sum()).round(6))
    budget = fixed_ratio * (demand @ (inbound.min(axis=0)[:, None] + outbound).min(axis=0))
    plant_weight = uniform(2, 4, plants)
    warehouse_weight = np.sqrt(size) * uniform(0.7, 1.3, warehouses)  # larger costs more, but less per unit
    return Instance(
        plant_cost=(budget / 3 * plant_weight / plant_weight.mean()).round(),
        warehouse_cost=(budget * 4 / 3 * warehouse_weight / warehouse_weight.sum()).round(),
        capacity=np.diff(edges, prepend=0),
        demand=demand,
        inbound_cost=inbound,
        outbound_cost=outbound,
        plant_xy=a,
        warehouse_xy=b,
        customer_xy=c,
        name=f"Random {plants} × {warehouses} × {customers}, seed {seed}",
    )
