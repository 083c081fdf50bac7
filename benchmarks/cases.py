"""The instances. This loads no widget, so that a process which imports it alone shows our own memory."""

import json
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import twostage as ts

HERE = Path(__file__).resolve().parent
SHARED = HERE.parent.parent / "shared"
ORLIB, CAPA = SHARED / "orlib", SHARED / "orlib-large" / "capa.txt"
CAPA_OPTIMA = {8000: 19240822.449, 10000: 18438046.543, 12000: 17765201.949, 14000: 17160439.012}


class Case(NamedTuple):
    """An instance, with its optimum if that is on record."""

    name: str
    instance: ts.Instance
    optimum: float | None = None


def stored(size: str) -> list[Case]:
    """The instances of instances.jsonl whose size is, say, "5x6x7"."""
    lines = map(json.loads, (HERE / "instances.jsonl").read_text(encoding="utf-8").splitlines())
    return [
        Case(line["name"], ts.Instance(**line["instance"]), line["optimum"])
        for line in lines
        if line["name"].startswith(f"{size}-")
    ]


def widened(size: str, most: int) -> list[Case]:
    """Some of the same, where a plant can make 60% of demand and at most 70% of the warehouses may open."""

    def widen(instance: ts.Instance) -> ts.Instance:
        plants, warehouses, _ = instance.shape
        capacity = [0.6 * instance.total_demand] * plants
        return instance.replace(plant_capacity=capacity, max_warehouses=round(0.7 * warehouses))

    return [Case(f"{case.name}, wider", widen(case.instance)) for case in stored(size)[:most]]


def orlib() -> list[Case]:
    """J. E. Beasley's files, with their published optima."""
    if not _found(ORLIB):
        return []
    lines = (line.split(",") for line in (ORLIB / "optima.csv").read_text(encoding="utf-8").split()[1:])
    return [Case(name, ts.load(ORLIB / f"{name}.txt"), float(optimum)) for name, optimum in lines]


def capa() -> list[Case]:
    """His file of 100 warehouses and 1,000 customers, at its four published capacities."""
    optima = CAPA_OPTIMA if _found(CAPA) else {}
    return [Case(f"{room:,}", ts.load(CAPA, capacity=room), optimum) for room, optimum in optima.items()]


def peak_memory(method: str, cases: Sequence[Case], limit: float) -> float:
    """The most megabytes that this whole process has held, after solving the instances."""
    for case in cases:
        ts.solve(case.instance, method, time_limit=limit)
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    if sys.platform == "linux":  # where getrusage would start from the parent's peak
        return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _found(path: Path) -> bool:
    if not path.exists():
        print(f"Skipping OR-Library's {path.name}: it is not in ../{SHARED.name}.", file=sys.stderr)
    return path.exists()
