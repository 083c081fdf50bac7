"""Instances and plans laid out as tables, for a workbook or a folder of CSV files."""

import math

from ..checks import Array
from ..instance import Instance
from ..result import Plan
from . import limits
from .csv_format import NEEDS_APOSTROPHE
from .json_format import result_record
from .sheet import Table, key, tidy
from .vocabulary import is_total


def instance_tables(instance: Instance) -> dict[str, Table]:
    plants, warehouses, customers = instance.plant_names, instance.warehouse_names, instance.customer_names

    def places(names: tuple[str, ...], xy: Array | None, **columns: Array) -> Table:
        if xy is not None:
            x, y = xy.T
            columns |= {"latitude": y, "longitude": x} if instance.geographic else {"x": x, "y": y}
        return [["name", *columns], *_rows(names, *columns.values(), infinite="unlimited")]

    about: Table = [["format", limits.INSTANCE_FORMAT], ["version", limits.VERSION], ["title", instance.name]]
    if not all(map(_plain, (plants, warehouses, customers))):
        about.append(["names", "exact"])
    if instance.geographic:
        about.append(["coordinates", "geographic"])
    return {
        "plants": places(plants, instance.plant_xy, fixed_cost=instance.plant_cost),
        "warehouses": places(
            warehouses, instance.warehouse_xy, fixed_cost=instance.warehouse_cost, capacity=instance.capacity
        ),
        "customers": places(customers, instance.customer_xy, demand=instance.demand),
        "inbound": [["from \\ to", *warehouses], *_rows(plants, *instance.inbound_cost.T)],
        "outbound": [["from \\ to", *customers], *_rows(warehouses, *instance.outbound_cost.T)],
        "about": about,
    }


def _rows(names: tuple[str, ...], *columns: Array, infinite: str | None = None) -> Table:
    rows = zip(names, *(column.tolist() for column in columns), strict=True)
    return [[infinite if cell == math.inf else cell for cell in row] for row in rows]


def _plain(names: tuple[str, ...]) -> bool:
    """Whether forgiving reading gives these names back unchanged."""
    odd = any(name != tidy(name) or is_total(name) or NEEDS_APOSTROPHE.match(name) for name in names)
    return not odd and len(set(map(key, names))) == len(names)


def plan_tables(plan: Plan) -> dict[str, Table]:
    record, instance = result_record(plan), plan.instance
    flows, parts = record.pop("flows"), record.pop("breakdown")
    sites: Table = [["kind", "name", "open", "fixed_cost", "fixed_cost_paid", "capacity", "shipped"]]
    opened = set(plan.open_sites)
    for site in instance.sites:
        plant, is_open = site.kind == "plant", site in opened
        capacity = math.inf if plant else float(instance.capacity[site.index])
        shipped = float((plan.inbound if plant else plan.outbound)[site.index].sum())
        costs = site.fixed_cost, site.fixed_cost * is_open
        room = "unlimited" if capacity == math.inf else capacity
        sites.append([site.kind, site.name, "yes" if is_open else "no", *costs, room, shipped])
    header = ["stage", "from", "to", "quantity", "unit_cost", "cost"]
    return {
        "summary": [[name, value] for name, value in record.items() if not isinstance(value, list)],
        "sites": sites,
        "flows": [[*header], *([flow[name] for name in header] for flow in flows)],
        "breakdown": [["part", "cost"], *map(list, (parts or {}).items()), ["total", record["cost"]]],
    }
