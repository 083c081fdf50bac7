"""Changing one thing in an instance: a number, a lane, a place or a name."""

import math
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from twostage.checks import Array, InputError
from twostage.instance import Instance

EDITED = ", edited"  # ends an edited instance's name
KINDS = "plant", "warehouse", "customer"
FIELDS = {  # an argument of Instance: the kinds of place that it runs along, and what one entry is called
    "plant_cost": (("plant",), "{}'s fixed cost"),
    "plant_capacity": (("plant",), "{}'s capacity"),
    "warehouse_cost": (("warehouse",), "{}'s fixed cost"),
    "capacity": (("warehouse",), "{}'s capacity"),
    "demand": (("customer",), "{}'s demand"),
    "inbound_cost": (("plant", "warehouse"), "{} → {}"),
    "outbound_cost": (("warehouse", "customer"), "{} → {}"),
    "direct_cost": (("plant", "customer"), "{} → {}"),
}
FINITE = "plant_cost", "warehouse_cost", "demand"


class Entry(NamedTuple):
    """One number of an instance."""

    field: str
    at: tuple[int, ...]

    @property
    def places(self) -> list[tuple[str, int]]:
        """The kind and index of the place that it belongs to, or of a lane's two ends."""
        return list(zip(FIELDS[self.field][0], self.at, strict=True))

    def label(self, instance: Instance) -> str:
        """What to call it."""
        return FIELDS[self.field][1].format(*(names(instance, kind)[at] for kind, at in self.places))

    def value(self, instance: Instance) -> float:
        """∞ for a missing lane or an unlimited capacity."""
        return float(numbers(instance, self.field)[self.at])


def names(instance: Instance, kind: str) -> tuple[str, ...]:
    """The names of the places of one kind."""
    return getattr(instance, f"{kind}_names")


def numbers(instance: Instance, field: str) -> Array:
    """One of the instance's arrays. One that it lacks is all ∞."""
    given = getattr(instance, field)
    return np.full([len(names(instance, k)) for k in FIELDS[field][0]], math.inf) if given is None else given


def typical(instance: Instance, field: str, values: Array | None = None) -> float:
    """A middling one of these numbers, for a new place or lane to start from."""
    for each in values, numbers(instance, field):
        if each is not None and (finite := np.sort(each[np.isfinite(each)], axis=None)).size:
            return float(finite[finite.size // 2])
    if field == "direct_cost":
        return typical(instance, "inbound_cost") + typical(instance, "outbound_cost")
    return instance.total_demand if "capacity" in field else 1.0


def with_number(instance: Instance, entry: Entry, value: float) -> Instance:
    """A copy with one number changed."""
    changed = numbers(instance, entry.field).copy()
    changed[entry.at] = value
    return instance.replace(**{entry.field: changed})


def with_name(instance: Instance, kind: str, at: int, name: str) -> Instance:
    """A copy with one place renamed."""
    old = names(instance, kind)
    return instance.replace(**{f"{kind}_names": (*old[:at], name, *old[at + 1 :])})


def with_place(instance: Instance, kind: str) -> Instance:
    """A copy with one more place, whose numbers are middling."""
    old = names(instance, kind)
    name = next(name for n in count(len(old) + 1) if (name := f"{kind.capitalize()} {n}") not in old)
    changes: dict[str, Any] = {f"{kind}_names": (*old, name)}
    for field, axis, values in _along(instance, kind):
        if values.ndim == 1:
            new = [math.inf if field == "plant_capacity" else typical(instance, field)]
        else:
            lanes = values if axis else values.T
            new = [math.inf if field == "direct_cost" else typical(instance, field, row) for row in lanes]
        changes[field] = np.insert(values, len(old), new, axis)
    if (xy := getattr(instance, f"{kind}_xy")) is not None:
        changes[f"{kind}_xy"] = [*xy, _free_spot(instance)]
    if states := getattr(instance, f"{kind}_force", None):
        changes[f"{kind}_force"] = (*states, None)
    return instance.replace(**changes)


def without_place(instance: Instance, kind: str, at: int) -> Instance:
    """A copy without one place and its lanes."""
    if len(names(instance, kind)) == 1:
        raise InputError(f"{names(instance, kind)[0]} is the only {kind}. Add another before you remove it.")
    changes: dict[str, Any] = {
        field: np.delete(each, at, axis) for field, axis, each in _along(instance, kind)
    }
    for part in "names", "xy", "force":
        if (listed := getattr(instance, f"{kind}_{part}", None)) is not None:
            changes[f"{kind}_{part}"] = [*listed[:at], *listed[at + 1 :]]
    return instance.replace(**changes)


def _along(instance: Instance, kind: str) -> list[tuple[str, int, Array]]:
    """Each array that has an axis for this kind of place, with that axis."""
    fields = [(field, kinds.index(kind)) for field, (kinds, _) in FIELDS.items() if kind in kinds]
    return [(field, axis, numbers(instance, field)) for field, axis in fields]


def _free_spot(instance: Instance) -> Array:
    """Of a few points amid the places, the one farthest from any."""
    taken = np.vstack([xy for kind in KINDS if (xy := getattr(instance, f"{kind}_xy")) is not None])
    spots = (taken + taken.mean(axis=0))[:50] / 2
    return spots[np.linalg.norm(spots[:, None] - taken, axis=2).min(axis=1).argmax()].round(2)
