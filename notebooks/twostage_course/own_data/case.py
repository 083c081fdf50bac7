"""A network for South Korea. The places are real (see korea/README.md); the costs are invented."""

import csv
import json
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files

import numpy as np

from twostage.checks import Array
from twostage.files import read_upload
from twostage.instance import Instance

PLANTS = {"Asan": [6000], "Ulsan": [3000], "Yeosu": [2000]}  # fixed cost
WAREHOUSES = {  # fixed cost, capacity
    "Suwon": (2400, 160),
    "Wonju": (900, 60),
    "Sejong": (1600, 120),
    "Gumi": (1000, 80),
    "Jeongeup": (800, 50),
    "Gimhae": (1400, 90),
}
CUSTOMERS = "Seoul, Incheon, Chuncheon, Gangneung, Daejeon, Jeonju, Gwangju, Mokpo, Daegu, Pohang, Busan"
SPELLINGS = {"Wŏnju": "Wonju", "Kimhae": "Gimhae"}
INBOUND_RATE = 0.4  # for each km, against 1 outbound: these trucks travel full


@cache
def korea() -> Instance:
    """Three plants, six warehouses and eleven cities, in thousands of pallets and millions of won a year."""
    rows = csv.DictReader(_text("cities.csv").splitlines())
    cities = {SPELLINGS.get(row["name"], row["name"]): row for row in rows}
    demand = {name: [round(int(cities[name]["population"]) / 100_000)] for name in CUSTOMERS.split(", ")}

    def table(columns: str, places: Mapping[str, Sequence[int]]) -> bytes:
        lines = [[name, cities[name]["lat"], cities[name]["lon"], *places[name]] for name in places]
        return "\n".join([f"name,lat,lon,{columns}", *(",".join(map(str, line)) for line in lines)]).encode()

    tables = {
        "plants.csv": table("fixed_cost", PLANTS),
        "warehouses.csv": table("fixed_cost,capacity", WAREHOUSES),
        "customers.csv": table("demand", demand),
    }
    km = read_upload(tables, rate=1, decimal="point").instance  # read just as a student's files would be
    return km.replace(
        name="South Korea",
        inbound_cost=(INBOUND_RATE * km.inbound_cost).round(),
        outbound_cost=km.outbound_cost.round(),
    )


@cache
def outline() -> list[Array]:
    """The mainland's coast and border, then the islands."""
    return [np.array(rings[0]) for rings in json.loads(_text("outline.geojson"))["geometry"]["coordinates"]]


def _text(name: str) -> str:
    return (files(__package__) / "korea" / name).read_text(encoding="utf-8")
