"""The data of one problem: plants, warehouses, customers and the lanes between them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, InputError, checked_coordinates, checked_names, checked_numbers, length
from .shown import VIEWS, Shown
from .text import count, listing

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Site:
    """A candidate plant or warehouse. It prints as its name.

    `lanes` holds the unit costs out of it: c¹_ij by warehouse for a plant, c²_jk by customer for
    a warehouse. `capacity` is the most it can ship: total demand stands in for "unlimited".
    """

    kind: Literal["plant", "warehouse"]
    index: int
    name: str
    fixed_cost: float
    capacity: float
    lanes: tuple[float, ...]

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<{self.kind} {self.name!r}>"


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance(Shown):
    """One two-stage facility location problem, model (P) of §2. Immutable.

    Parameters
    ----------
    plant_cost, warehouse_cost
        Fixed costs f_i and g_j.
    capacity
        W_j, by warehouse. `math.inf` is unlimited.
    demand
        D_k, by customer.
    inbound_cost, outbound_cost
        Unit costs c¹ (plants × warehouses) and c² (warehouses × customers).
        `math.inf` or `None` is a missing lane.
    plant_names, warehouse_names, customer_names
        Distinct within each kind. By default P0, P1, …, W0, … and C0, ….
    plant_xy, warehouse_xy, customer_xy
        One (x, y) pair for each place, for drawing.
    geographic
        Whether those pairs are (longitude, latitude).
    name
        A title.
    """

    plant_cost: Array
    warehouse_cost: Array
    capacity: Array
    demand: Array
    inbound_cost: Array
    outbound_cost: Array
    plant_names: tuple[str, ...]
    warehouse_names: tuple[str, ...]
    customer_names: tuple[str, ...]
    plant_xy: Array | None
    warehouse_xy: Array | None
    customer_xy: Array | None
    geographic: bool
    name: str

    def __init__(
        self,
        *,
        plant_cost: ArrayLike,
        warehouse_cost: ArrayLike,
        capacity: ArrayLike,
        demand: ArrayLike,
        inbound_cost: ArrayLike,
        outbound_cost: ArrayLike,
        plant_names: Iterable[str] | None = None,
        warehouse_names: Iterable[str] | None = None,
        customer_names: Iterable[str] | None = None,
        plant_xy: ArrayLike | None = None,
        warehouse_xy: ArrayLike | None = None,
        customer_xy: ArrayLike | None = None,
        geographic: bool = False,
        name: str = "",
    ) -> None:
        plants = checked_names("plant", plant_names, length("plant_cost", plant_cost, "plant"))
        warehouses = checked_names(
            "warehouse", warehouse_names, length("warehouse_cost", warehouse_cost, "warehouse")
        )
        customers = checked_names("customer", customer_names, length("demand", demand, "customer"))
        vars(self).update(
            plant_cost=checked_numbers("plant_cost", plant_cost, plants),
            warehouse_cost=checked_numbers("warehouse_cost", warehouse_cost, warehouses),
            capacity=checked_numbers("capacity", capacity, warehouses, infinite=True),
            demand=checked_numbers("demand", demand, customers),
            inbound_cost=checked_numbers("inbound_cost", inbound_cost, plants, warehouses, infinite=True),
            outbound_cost=checked_numbers(
                "outbound_cost", outbound_cost, warehouses, customers, infinite=True
            ),
            plant_names=plants.names,
            warehouse_names=warehouses.names,
            customer_names=customers.names,
            plant_xy=checked_coordinates(plant_xy, plants, geographic),
            warehouse_xy=checked_coordinates(warehouse_xy, warehouses, geographic),
            customer_xy=checked_coordinates(customer_xy, customers, geographic),
            geographic=bool(geographic),
            name=str(name),
        )

    @property
    def shape(self) -> tuple[int, int, int]:
        """The numbers of plants, warehouses and customers."""
        return len(self.plant_cost), len(self.warehouse_cost), len(self.demand)

    @cached_property
    def total_demand(self) -> float:
        """Σ D_k."""
        return math.fsum(self.demand.tolist())

    @cached_property
    def plants(self) -> tuple[Site, ...]:
        """The candidate plants, A."""
        unlimited = [math.inf] * len(self.plant_cost)
        return self._sites("plant", self.plant_names, self.plant_cost, unlimited, self.inbound_cost)

    @cached_property
    def warehouses(self) -> tuple[Site, ...]:
        """The candidate warehouses, B."""
        capacity = self.capacity.tolist()
        return self._sites(
            "warehouse", self.warehouse_names, self.warehouse_cost, capacity, self.outbound_cost
        )

    @property
    def sites(self) -> tuple[Site, ...]:
        """The plants, then the warehouses."""
        return self.plants + self.warehouses

    def site(self, which: Site | str) -> Site:
        """The site of this name, or this instance's counterpart of a variant's site."""
        kind = which.kind if isinstance(which, Site) else None
        found = [site for site in self.sites if site.name == str(which) and kind in (None, site.kind)]
        if not found:
            raise InputError(f"There is no site named {str(which)!r}. The sites are {listing(self.sites)}.")
        if len(found) > 1:
            raise InputError(
                f"{which!r} is both a plant and a warehouse. "
                f"Use instance.plants[{found[0].index}] or instance.warehouses[{found[1].index}]."
            )
        return found[0]

    def replace(self, **changes: Any) -> Instance:
        """A copy with some of the constructor's arguments changed."""
        return Instance(**self._arguments() | changes)

    def scaled(
        self, *, demand: float = 1, capacity: float = 1, fixed_cost: float = 1, freight: float = 1
    ) -> Instance:
        """A copy with each kind of number multiplied by its factor. What is infinite stays so."""

        def times(values: Array, factor: float) -> Array:
            return np.multiply(values, factor, out=values.copy(), where=np.isfinite(values))

        return self.replace(
            demand=times(self.demand, demand),
            capacity=times(self.capacity, capacity),
            plant_cost=times(self.plant_cost, fixed_cost),
            warehouse_cost=times(self.warehouse_cost, fixed_cost),
            inbound_cost=times(self.inbound_cost, freight),
            outbound_cost=times(self.outbound_cost, freight),
        )

    def to_networkx(self) -> networkx.DiGraph:
        """The network as a directed graph on nodes (kind, name), with each lane's unit `cost`."""
        return VIEWS["graph"](self)

    def _sites(
        self,
        kind: Literal["plant", "warehouse"],
        names: Sequence[str],
        costs: Array,
        capacities: list[float],
        lanes: Array,
    ) -> tuple[Site, ...]:
        rows = zip(names, costs.tolist(), capacities, lanes.tolist(), strict=True)
        return tuple(
            Site(kind, index, name, cost, self.total_demand if room == math.inf else room, tuple(out))
            for index, (name, cost, room, out) in enumerate(rows)
        )

    def _arguments(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return all(
            np.array_equal(mine, theirs) if np.ndarray in (type(mine), type(theirs)) else mine == theirs
            for mine, theirs in zip(self._arguments().values(), other._arguments().values(), strict=True)
        )

    def __hash__(self) -> int:
        return hash((self.shape, self.total_demand, self.name))

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Instance, **self._arguments()), ()

    def __repr__(self) -> str:
        sizes = ", ".join(map(count, self.shape, ("plant", "warehouse", "customer")))
        return f"<Instance{f' {self.name!r}' if self.name else ''}: {sizes}>"
