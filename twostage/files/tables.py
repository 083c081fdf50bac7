"""From a set of sheets or CSV files to an instance."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ..checks import LARGEST, Array
from ..instance import Instance
from ..text import listing
from . import limits
from .columns import Table
from .csv_format import unescaped
from .guessing import guess_shapes
from .job import Job
from .kinds import Part, sort_places
from .lanes import Lanes
from .numerals import FLAGS, UNLIMITED, Numerals
from .places import Places
from .sheet import Sheet, key, shown, verbatim
from .vocabulary import (
    AXES,
    KINDS,
    LEGS,
    MEASURES,
    SETTINGS,
    UNCLEAR,
    kinds_in,
    lane_role,
    phrase,
    says,
    scale,
    units,
)

EARTH_RADIUS = 6371.0088  # km, the mean
ONE_STAGE = "Supply"
GLOBE = AXES[:2]
PLAN = {"summary", "sites", "flows", "breakdown"}


def read_tables(sheets: list[Sheet], job: Job) -> Instance:
    about = next(filter(None, map(about_itself, sheets)), {})
    if about:
        limits.check_format(job.source, key(about["format"]), about.get("version"))
    if {sheet.title for sheet in sheets} >= PLAN:
        sheets = [sheet for sheet in sheets if sheet.title not in PLAN]
        limits.check_format(job.source, limits.INSTANCE_FORMAT if sheets else limits.PLAN_FORMAT, 1)
    tables = guess_shapes(sheets, job)
    parts = sort_places(tables, job)
    _check_roles(
        [table for table in tables if table.role != "ignore" and not (table.spare and table.ends)], job
    )
    _check_present(parts, tables, job)
    job.stop_on_problems()
    numerals = Numerals([table.sheet for table in tables if table.role != "ignore"], job)
    places = {kind: Places(kind, key(about.get("names")) == "exact", numerals, job) for kind in KINDS}
    for part in sorted(parts, key=lambda part: not part.kind):
        for kind in [part.kind] if part.kind else KINDS:
            places[kind].join(part)
    places = {kind: each for kind, each in places.items() if each.names}
    limits.check_shape(job.source, *(len(places[kind].names) if kind in places else 1 for kind in KINDS))
    lanes = Lanes(places, numerals, job)
    if not {"warehouse", "customer"} <= places.keys():
        job.problem(job.source, "no warehouse or no customer has a name.")
        job.stop_on_problems()
    lanes.read([table for table in tables if table.shape in ("list", "matrix") and table.role != "ignore"])
    live = [table for table in tables if table.role != "ignore"]
    _check_roles([table for table in live if table.spare and table.ends], job)
    _check_units(live, job)
    job.stop_on_problems()
    settings = _settings(live, "plant" in places, numerals, job)
    costs = {leg: _unit_costs(leg, lanes, settings) for leg in lanes.legs}
    unsaid = [t.cells for t in lanes.sources.values() if t.cells and not (t.corner_row or t.cells.given)]
    unsaid = [cells for cells in unsaid if not lane_role(cells.title)]
    if job.rate is not None and "rate" not in job.used and unsaid and len(unsaid) == len(lanes.sources):
        unsaid[-1].guess(UNCLEAR, "may hold costs (cost) or, as you gave a rate, distances (distance)")
        unsaid[-1].report(job)
    arguments: dict[str, Any] = {"plant_names": [ONE_STAGE], "plant_cost": [0]}
    for kind, each in places.items():
        arguments[f"{kind}_names"] = each.names
        if kind != "customer":
            arguments[f"{kind}_cost"] = each.values("fixed_cost", 0.0)
            arguments["capacity" if kind == "warehouse" else "plant_capacity"] = each.values(
                "capacity", math.inf
            )
            arguments[f"{kind}_force"] = each.values("force", None)
            if "fixed_cost" not in each.facts:
                job.note(f"No column gives the {kind}s a fixed cost, so opening one costs 0.")
    arguments["demand"] = places["customer"].values("demand", 0.0)
    job.stop_on_problems()
    arguments |= {f"{leg}_cost": array for leg, array in costs.items()}
    arguments.setdefault("inbound_cost", np.zeros((1, len(places["warehouse"].names))))
    for name in SETTINGS[:3]:
        setattr(job, name, settings.get(name) if getattr(job, name) is None else getattr(job, name))
    geographic = key(about.get("coordinates")) == "geographic"
    instance = Instance(
        name=about.get("title", ""), **arguments, **_coordinates(places.values(), geographic, job)
    )
    return instance if verbatim(about.get("version")).startswith("2") else _without_idle_limits(instance, job)


def about_itself(sheet: Sheet) -> dict[str, str]:
    """What a file that we saved says about itself. Somebody else's About sheet says nothing to us."""
    pairs = [[*row.values(), ""] for _, row in sheet.top() if len(row) < 4]
    about = {key(pair[0]): verbatim(pair[1]) for pair in pairs}
    if not key(about.get("format")).startswith("twostage") or key(sheet.title).endswith("summary"):
        return {}
    return {name: unescaped(text) if sheet.delimiter else text for name, text in about.items()}


def _check_roles(tables: list[Table], job: Job) -> None:
    for table in tables:
        table.check(job)


def _check_present(parts: list[Part], tables: list[Table], job: Job) -> None:
    lacking = ["warehouses"] * all(part.kind != "warehouse" for part in parts)
    lacking += ["customers with a demand"] * (not any(part.has("demand") for part in parts))
    if lacking:
        found = listing(f"{table.sheet.name} ({table.role})" for table in tables)
        advice = "Add it as in the template workbook, or give a table or column its role (--role)."
        job.problem(job.source, f"it lacks the table of {' and of '.join(lacking)}. It has {found}. {advice}")


def _settings(tables: list[Table], two_stage: bool, numerals: Numerals, job: Job) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for column in (c for table in tables if table.shape == "settings" for c in table.having(*SETTINGS)):
        line, cell = next(iter(column.cells.items()))
        value: Any = FLAGS.get(key(cell))
        vague = says(phrase(column.title), "facilities") or not kinds_in(phrase(column.title))
        if column.role == "max_warehouses" and two_stage and vague and not column.given:
            column.guess(UNCLEAR, "may count the warehouses (max_warehouses), the plants or both")
            column.report(job)
        if column.role == "single_source" and key(cell) not in FLAGS:
            job.problem(column.at(line), f"{column.title} must be yes or no, not {shown(cell)}.")
        elif column.role != "single_source" and key(cell) not in {*UNLIMITED, "none", "-", "n/a"}:
            value = numerals.amount(column.sheet, *column.spot(line), column.title) * column.factor
            if column.role.startswith("max") and value % 1 > 0:
                job.problem(column.at(line), f"{column.title} must be a whole number, not {shown(cell)}.")
            value = int(value) if column.role.startswith("max") and value % 1 == 0 else value
        if settings.setdefault(column.role, value) != value and not job.problems:
            job.problem(column.at(line), f"{column.role} is given twice, with different values.")
    job.stop_on_problems()
    return settings


def _check_units(tables: list[Table], job: Job) -> None:
    """Units are never converted unasked, so headers that state different ones are for the user to settle."""
    amounts = ("demand", "capacity", "fixed_cost", "unit_cost", *MEASURES, "inbound_rate", "outbound_rate")
    columns = [column for role in amounts for table in tables for column in table.having(role)]
    scales = {column: 1.0 if column.factor != 1 else scale(column.title) for column in columns}
    goods = next((scales[column] for column in columns if column.role == "demand"), 1.0)
    price = next((scales[column] for column in columns if column.role == "cost"), 1.0)
    fitting = {"demand": goods, "capacity": goods, "fixed_cost": goods * price, "whole_cost": goods * price}
    stated: dict[str, tuple[str, str]] = {}
    if any(table.having("latitude") for table in tables) and not any(c.role == "distance" for c in columns):
        stated["length"] = "km", "a distance between latitudes"
    for column in [column for column in columns if not column.given]:
        role, factor = column.role, scales[column] / fitting.get(column.role, price)
        cause = "is not on the scale of the other numbers" * (factor != 1)
        for what, unit in units(column.title).items():
            if what != "period" or role == "demand" or (what in stated and role in fitting):
                first, other = stated.setdefault(what, (unit, shown(column.title)))
                cause = cause or f"has the unit {unit}, and {other} has {first}" * (unit != first)
        if cause:
            example = f"{role}*{factor if factor != 1 else 12:g}"
            column.guess(UNCLEAR, f"{cause}. To convert it, end its role in a factor, such as {example}")
            column.report(job)


def _unit_costs(leg: str, lanes: Lanes, settings: Mapping[str, Any]) -> Array | None:
    """A leg's costs as given, or from whole-demand costs, or distance × rate; plus its origins' own."""
    job = lanes.job
    origins, ends = (lanes.places[kind] for kind in LEGS[leg])
    given = {
        measure: np.where(np.isnan(array), math.inf, array)
        for (each, measure), array in lanes.numbers.items()
        if each == leg
    }
    if leg == "direct" and not given:
        return None
    rate: Any = given.get("rate")
    demand = np.array(ends.values("demand", 0.0))
    if rate is None and "rate" in origins.facts:
        rate = np.array(origins.values("rate", 0.0))[:, None]
    with np.errstate(invalid="ignore", divide="ignore"):
        if "cost" in given:
            costs = given["cost"]
            if rate is not None and not np.allclose(
                costs, rate * given.get("distance", math.nan), 0.01, 0.01
            ):
                name = lanes.sources[leg, "cost"].sheet.label
                job.problem(name, f"{leg} lanes have both a cost and a rate. Give one the role ignore.")
            _check_per_unit(lanes.sources[leg, "cost"], costs, given.get("whole_cost"), demand, job)
        elif "whole_cost" in given and ends.kind == "customer":
            costs = np.where(demand > 0, given["whole_cost"] / demand, given["whole_cost"] * 0)
            job.note(
                f"{leg.capitalize()} costs are for a customer's whole demand, so they are divided by it."
            )
        elif "whole_cost" in given:
            cause = "an inbound cost must be per unit, as a warehouse has no demand to divide it by."
            job.problem(
                lanes.sources[leg, "whole_cost"].sheet.label, f"{cause} If it is, give it the role cost."
            )
            return None
        else:
            way, distance = (
                ("given", given["distance"]) if "distance" in given else _distance(leg, origins, ends, job)
            )
            if rate is None:
                rate = settings.get(f"{leg}_rate", settings.get("rate")) if job.rate is None else job.rate
                job.used.add("rate")
            if rate is None and distance is not None:
                lack = f"there is no {leg} table. Add one, or give"
                lack = f"the {leg} table has distances and no costs. Give" if given else lack
                job.problem(
                    job.source, f"{lack} a rate (--rate): the cost per unit and per unit of distance."
                )
            if rate is None or distance is None:
                return None
            costs = rate * distance
            times = "their rates" if np.ndim(rate) else f"{rate:g}" + " per km" * (way == "great-circle")
            job.note(f"{leg.capitalize()} costs are the {way} distances times {times}.")
    if "unit_cost" in origins.facts:
        job.note(f"Each {origins.kind}'s cost per unit is added to its {leg} lanes.")
    costs = np.where(np.isnan(costs), math.inf, costs) + np.array(origins.values("unit_cost", 0.0))[:, None]
    if costs[np.isfinite(costs)].max(initial=0) > LARGEST:
        job.problem(job.source, f"some {leg} costs come to more than {LARGEST:g}. Use a larger unit.")
    return costs


def _check_per_unit(table: Table, costs: Array, whole: Array | None, demand: Array, job: Job) -> None:
    """Costs that do not say what they are for, and rise in step with demand, may be for all of it."""
    column = table.having("cost")[0]
    if whole is not None and not np.allclose(costs * demand, whole, 0.01, equal_nan=True):
        job.problem(table.sheet.label, "these lanes also have total costs. Give one the role ignore.")
    known = np.isfinite(costs) & (costs > 0)
    sound = known.any(axis=0) & (demand > 0)
    if sound.sum() >= 10 and not (column.given or table.corner_row or says(phrase(column.title), "per unit")):
        least = np.where(known, costs, math.inf).min(axis=0)[sound]
        if np.corrcoef(np.log(least), np.log(demand[sound]))[0, 1] > 0.8:
            column.guess(
                UNCLEAR, "rises with demand. It may be per unit (cost), or for all of it (whole_cost)"
            )
            column.report(job)


def _distance(leg: str, origins: Places, ends: Places, job: Job) -> tuple[str, Array | None]:
    """The great-circle distance in km, or the straight line between (x, y) pairs."""
    if not origins.axes or origins.axes != ends.axes:
        advice = (
            "Add one, or give a rate and the same kind of coordinates (latitude and longitude, or x and y)"
        )
        advice += f" for {origins.kind}s and {ends.kind}s."
        if ignored := [table.sheet.name for table in job.tables if table.role == "ignore" and table.rows]:
            advice += f" If it is among those ignored ({listing(ignored)}), give it the role {leg}."
        job.problem(job.source, f"there is no {leg} table. {advice}")
        return "", None
    for places in origins, ends:
        for name, home, xy in zip(places.names, places.homes, places.coordinates(), strict=True):
            if xy is None:
                job.problem(home, f"{shown(name)} needs coordinates, as there is no {leg} table.")
    job.stop_on_problems()
    a, b = np.array(origins.coordinates()).T[:, :, None], np.array(ends.coordinates()).T[:, None, :]
    if origins.axes != GLOBE:
        return "straight-line", np.hypot(*(a - b))
    (lon_a, lat_a), (lon_b, lat_b) = np.radians(a), np.radians(b)
    h = np.sin((lat_a - lat_b) / 2) ** 2 + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_a - lon_b) / 2) ** 2
    return "great-circle", 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(h, 1)))


def _without_idle_limits(instance: Instance, job: Job) -> Instance:
    """Plant capacities that no plan can reach would only rule out the paper's method."""
    if instance.plant_capacity is None or instance.direct_cost is not None:
        return instance
    asked = np.where(np.isfinite(instance.inbound_cost), instance.capacity, 0).sum(axis=1)
    if (instance.plant_capacity < np.minimum(asked, instance.total_demand) * (1 - 1e-12)).any():
        return instance
    job.note("The plants' capacities are left out: each covers all that its plant could be asked for.")
    return instance.replace(plant_capacity=None)


def _coordinates(kinds: Collection[Places], geographic: bool, job: Job) -> dict[str, Any]:
    """The coordinates that can be drawn: those of whole kinds of place, all on a globe or all on a plane."""
    given = {places: places.coordinates() for places in kinds if places.axes}
    whole = [places for places, xy in given.items() if all(xy)]
    geographic = any(places.axes == GLOBE for places in whole) if whole else geographic
    arguments: dict[str, Any] = {"geographic": geographic}
    for places, xy in given.items():
        if lacking := [shown(name) for name, pair in zip(places.names, xy, strict=True) if pair is None]:
            job.note(
                f"The {places.kind}s' coordinates are not drawn, as there are none for {listing(lacking)}."
            )
        elif geographic != (places.axes == GLOBE):
            job.note(f"The {places.kind}s' x and y are not drawn, as other places have latitudes.")
        else:
            arguments[f"{places.kind}_xy"] = xy
    return arguments
