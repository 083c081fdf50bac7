"""From a set of sheets or CSV files to an instance."""

import math
from collections.abc import Callable, Collection, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np

from ..checks import LARGEST, Array, InputError
from ..instance import Instance
from ..text import listing, number
from . import limits
from .csv_format import unescaped
from .job import Job
from .lanes import CostTable
from .numerals import Numerals
from .places import GLOBE, Places, read_places
from .sheet import Sheet, key, shown, verbatim
from .vocabulary import KINDS, LEGS, TABLES, table_named

EARTH_RADIUS = 6371.0088  # km, the mean
ONE_STAGE = "Supply"


def choose(titles: dict[str, str], noun: str, job: Job, hidden: Collection[str] = ()) -> dict[str, str]:
    """Which sheet or file holds each table. `titles` has their names without a suffix."""
    claims: dict[str, dict[tuple[bool, bool], list[str]]] = {}
    for name, title in titles.items():
        table, plain = table_named(title)
        if table:
            claims.setdefault(table, {}).setdefault((name in hidden, not plain), []).append(name)
    chosen = {}
    for table, ranks in claims.items():
        chosen[table], *rivals = best = ranks[min(ranks)]
        if rivals:
            job.problem(job.source, f"{listing(map(repr, best))} could each be the {table} table. Keep one.")
        if chosen[table] in hidden:
            job.note(f"Read the hidden {noun} {chosen[table]!r}.")
    others = {key(title): name for name, title in titles.items() if name not in chosen.values()}
    for table in TABLES:
        if table not in chosen and (near := get_close_matches(table, others, 1, 0.8)):
            job.problem(job.source, f"is the {noun} {others[near[0]]!r} the {table} table? Name it {table}.")
    job.stop_on_problems()
    if ignored := [repr(name) for title, name in others.items() if title != "help"]:
        job.note(f"Ignored the {noun}{'s' * (len(ignored) > 1)} {listing(ignored)}.")
    return chosen


def read_tables(
    titles: dict[str, str], noun: str, fetch: Callable[[str], Sheet], job: Job, hidden: Collection[str] = ()
) -> Instance:
    chosen = choose(titles, noun, job, hidden)
    sheets = {table: fetch(name) for table, name in chosen.items()}
    about = _about(sheets.pop("about", None), job)
    for leg in LEGS:
        if leg in sheets and not sheets[leg].rows:  # cleared, so that the rate will be used
            del sheets[leg]
    _check_present(sheets, list(titles), noun, job)
    numerals, exact = Numerals(sheets.values(), job), key(about.get("names")) == "exact"
    places = {
        kind: table
        for kind in KINDS
        if f"{kind}s" in sheets and (table := read_places(kind, sheets[f"{kind}s"], exact, numerals, job))
    }
    limits.check_shape(job.source, *(len(places[kind].names) if kind in places else 1 for kind in KINDS))
    costs = {}
    for leg, (origin, end) in LEGS.items():
        if origin in places and end in places and leg in sheets:
            costs[leg] = CostTable(sheets[leg], places[origin], places[end], numerals, job).read()
        elif origin in places and end in places:
            costs[leg] = _from_distance(leg, places[origin], places[end], job)
    if len(places) == 3:
        _check_plant_capacity(places, costs["inbound"], job)
    job.stop_on_problems()
    warehouses, customers = places["warehouse"], places["customer"]
    plants = places.get("plant")
    return Instance(
        plant_cost=plants.amounts["fixed_cost"] if plants else [0],
        warehouse_cost=warehouses.amounts["fixed_cost"],
        capacity=warehouses.amounts["capacity"],
        demand=customers.amounts["demand"],
        inbound_cost=costs["inbound"] if plants else np.zeros((1, len(warehouses.names))),
        outbound_cost=costs["outbound"],
        plant_names=plants.names if plants else [ONE_STAGE],
        warehouse_names=warehouses.names,
        customer_names=customers.names,
        name=about.get("title", ""),
        **_coordinates(places.values(), key(about.get("coordinates")) == "geographic", job),
    )


def _about(sheet: Sheet | None, job: Job) -> dict[str, str]:
    """What a saved file says about itself. Somebody else's About sheet says nothing to us."""
    if sheet is None:
        return {}
    pairs = [[*row.values(), ""] for row in sheet.rows.values()]
    about = {key(pair[0]): verbatim(pair[1]) for pair in pairs}
    if not key(about.get("format")).startswith("twostage"):
        job.note(f"Ignored {sheet.label[0].lower() + sheet.label[1:]}.")
        return {}
    limits.check_format(job.source, key(about["format"]), about.get("version"))
    return {name: unescaped(text) if sheet.delimiter else text for name, text in about.items()}


def _check_present(sheets: Collection[str], names: Sequence[str], noun: str, job: Job) -> None:
    needed = ["plants"] * ("inbound" in sheets) + ["warehouses", "customers"]
    if missing := [table for table in needed if table not in sheets]:
        if {"summary", "flows", "breakdown"} <= {name.removesuffix(".csv") for name in names}:
            limits.check_format(job.source, limits.PLAN_FORMAT, limits.VERSION)
        wanted = listing(table + ".csv" * (noun == "file") for table in missing)
        raise InputError(
            f"{job.source} lacks the {noun}{'s' * (len(missing) > 1)} {wanted}. "
            f"It has {listing(map(repr, names))}. The template workbook shows what is needed."
        )


def _from_distance(leg: str, origins: Places, ends: Places, job: Job) -> Array:
    """The rate times the great-circle distance in km, or times the straight line between (x, y) pairs."""
    nothing = np.zeros((len(origins.names), len(ends.names)))
    if not origins.axes or origins.axes != ends.axes:
        job.problem(
            job.source,
            f"there is no {leg} table. Add one, or give a rate and the same kind of coordinates "
            f"(latitude and longitude, or x and y) for {origins.kind}s and {ends.kind}s.",
        )
        return nothing
    unit = "km" if origins.axes == GLOBE else "unit of distance"
    if job.rate is None:
        job.problem(
            job.source,
            f"there is no {leg} table. Add one, or give a rate (--rate): the cost per unit per {unit}.",
        )
        return nothing
    for places in origins, ends:
        for name, r, xy in zip(places.names, places.rows, places.xy, strict=True):
            if xy is None:
                job.problem(
                    places.sheet.at(r), f"{shown(name)} needs coordinates, as there is no {leg} table."
                )
    if job.problems:
        return nothing
    a, b = np.array(origins.xy).T[:, :, None], np.array(ends.xy).T[:, None, :]
    if origins.axes == GLOBE:
        (lon_a, lat_a), (lon_b, lat_b) = np.radians(a), np.radians(b)
        h = (
            np.sin((lat_a - lat_b) / 2) ** 2
            + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_a - lon_b) / 2) ** 2
        )
        distance = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(h, 1)))
    else:
        distance = np.hypot(*(a - b))
    if job.rate * float(distance.max()) > LARGEST:
        job.problem(job.source, f"the rate makes {leg} costs larger than {LARGEST:g}. Use a larger unit.")
        return nothing
    job.used.add("rate")
    way = "great-circle" if origins.axes == GLOBE else "straight-line"
    job.note(f"{leg.capitalize()} costs are the {way} distance times {job.rate:g} per {unit}.")
    return job.rate * distance


def _check_plant_capacity(places: dict[str, Places], inbound: Array, job: Job) -> None:
    """The model's plants are unlimited, so a capacity is acceptable only if no plan can reach it."""
    plants, capacity = places["plant"], np.array(places["warehouse"].amounts["capacity"])
    demand = math.fsum(places["customer"].amounts["demand"])
    for name, r, limit, lanes in zip(
        plants.names, plants.rows, plants.amounts["capacity"], inbound, strict=True
    ):
        most = min(demand, float(capacity[np.isfinite(lanes)].sum()))
        if limit < most * (1 - 1e-12):
            job.problem(
                plants.sheet.at(r, plants.columns["capacity"]),
                f"{shown(name)} has capacity {number(limit)} but could be asked for {number(most)}. "
                "In this model plants are unlimited, so its plan could break that limit. "
                "Empty the cell to solve without it.",
            )
    if any(map(math.isfinite, plants.amounts["capacity"])):
        job.note("The plants' capacities are left out: each covers all that its plant could be asked for.")


def _coordinates(tables: Collection[Places], geographic: bool, job: Job) -> dict[str, Any]:
    """The coordinates that can be drawn: whole tables of them, all of one kind."""
    given = [places for places in tables if any(places.xy)]
    whole = [places for places in given if all(places.xy)]
    geographic = any(places.axes == GLOBE for places in whole) if whole else geographic
    arguments: dict[str, Any] = {"geographic": geographic}
    for places in given:
        lacking = [shown(name) for name, xy in zip(places.names, places.xy, strict=True) if xy is None]
        if lacking:
            job.note(
                f"{places.sheet.label}: coordinates are not drawn, as there are none for {listing(lacking)}."
            )
        elif geographic != (places.axes == GLOBE):
            job.note(f"{places.sheet.label}: x and y are not drawn, as other places have latitudes.")
        else:
            arguments[f"{places.kind}_xy"] = places.xy
    return arguments
