"""A result as plain text."""

import math
import unicodedata
from collections.abc import Sequence

import numpy as np

from ..checks import Array
from ..instance import restrictions
from ..result import Result
from ..text import number


def result_text(result: Result) -> str:
    """The verdict, the cost breakdown, the open sites and every shipment."""
    instance = result.instance
    verdict = (
        result.message if result.status == "stopped" else f"{result.status.capitalize()}. {result.message}"
    )
    heading = "\n".join(filter(None, [instance.name, " ".join(restrictions(instance)), verdict]))
    if result.cost == math.inf:
        return heading
    costs = [(part.capitalize(), cost) for part, cost in (result.breakdown | {"total": result.cost}).items()]
    made = result.inbound.sum(axis=1) + result.direct.sum(axis=1)
    room = [] if instance.plant_capacity is None else [instance.plant_capacity]
    plants = [
        (instance.plant_names[i], instance.plant_cost[i], made[i], *(each[i] for each in room))
        for i in result.open_plants
    ]
    warehouses = [
        (
            instance.warehouse_names[j],
            instance.warehouse_cost[j],
            result.outbound[j].sum(),
            instance.capacity[j],
        )
        for j in result.open_warehouses
    ]
    inbound = _shipments(
        result.inbound, instance.inbound_cost, instance.plant_names, instance.warehouse_names
    )
    outbound = _shipments(
        result.outbound, instance.outbound_cost, instance.warehouse_names, instance.customer_names
    )
    tables = [
        _table(["Part", "Cost"], costs),
        _table(["Open plant", "Fixed cost", "Ships", *["Capacity"] * len(room)], plants),
        _table(["Open warehouse", "Fixed cost", "Ships", "Capacity"], warehouses),
        _table(["From plant", "To warehouse", "Quantity", "Unit cost", "Cost"], inbound),
        _table(["From warehouse", "To customer", "Quantity", "Unit cost", "Cost"], outbound),
    ]
    if instance.direct_cost is not None:
        direct = _shipments(
            result.direct, instance.direct_cost, instance.plant_names, instance.customer_names
        )
        tables.append(_table(["Direct from plant", "To customer", "Quantity", "Unit cost", "Cost"], direct))
    return "\n\n".join([heading, *filter(None, tables)])


def _shipments(
    flow: Array, cost: Array, origins: Sequence[str], ends: Sequence[str]
) -> list[tuple[str, str, float, float, float]]:
    return [
        (origins[a], ends[b], flow[a, b], cost[a, b], flow[a, b] * cost[a, b])
        for a, b in np.argwhere(flow > 0)
    ]


def _table(head: list[str], rows: Sequence[Sequence[str | float]]) -> str:
    """Names to the left and numbers to the right. With no rows, nothing."""
    if not rows:
        return ""
    columns = []
    for title, values in zip(head, zip(*rows, strict=True), strict=True):
        cells = [title, *map(_cell, values)]
        widest = max(map(_width, cells))
        padded = [(cell, " " * (widest - _width(cell))) for cell in cells]
        columns.append([cell + pad if isinstance(values[0], str) else pad + cell for cell, pad in padded])
    return "\n".join("  ".join(line) for line in zip(*columns, strict=True))


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return " ".join(value.split())
    return "unlimited" if value == math.inf else number(value, 3)


def _width(text: str) -> int:
    """A Hangul syllable takes two columns of a terminal, and an accent none."""
    letters = [letter for letter in unicodedata.normalize("NFC", text) if not unicodedata.combining(letter)]
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in letters)
