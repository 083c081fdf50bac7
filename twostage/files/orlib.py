"""J. E. Beasley's OR-Library files of capacitated warehouse location problems."""

import math
import re
from itertools import islice
from pathlib import PurePath

import numpy as np

from ..checks import LARGEST, InputError
from ..instance import Instance
from ..text import count
from . import limits
from .job import Job
from .sheet import shown
from .tables import ONE_STAGE

HEADER = re.compile(r"\s*([0-9]{1,30})\.?\s+([0-9]{1,30})\.?(\s|$)")


def read_orlib(text: str, job: Job) -> Instance:
    """`m n`; m pairs of capacity and fixed cost; each customer's demand and m costs of serving all of it."""
    m, n = (int(word.rstrip(".")) for word in text.split(maxsplit=2)[:2])
    limits.check_shape(job.source, 1, m, n)
    if not m or not n:
        raise InputError(
            f"{job.source} must start with its numbers of warehouses and customers, not {m} {n}."
        )
    needed = 2 + 2 * m + n * (1 + m)
    tokens = text.split(maxsplit=needed)
    if "capacity" in (token.lower() for token in tokens[2 : 2 + 2 * m : 2]):
        if job.capacity is None:
            raise InputError(f"{job.source} has the word 'capacity' in place of a number. Give a capacity.")
        job.used.add("capacity")
        job.note(f"The word 'capacity' stands for {job.capacity:,g}.")
        for at in range(2, min(len(tokens), 2 + 2 * m), 2):
            tokens[at] = str(job.capacity) if tokens[at].lower() == "capacity" else tokens[at]
    values = np.array([_number(token) for token in tokens[:needed]])
    for at in np.flatnonzero(~((values >= 0) & (values <= LARGEST))).tolist():
        cause = f"{shown(tokens[at])} must be a number from 0 to {LARGEST:g}."
        job.problem(f"{job.source}, line {_line(text, at)}", cause)
    job.stop_on_problems()
    if len(tokens) != needed:
        found = (
            f"it ends after {len(tokens):,}"
            if len(tokens) < needed
            else f"line {_line(text, needed)} has more"
        )
        sizes = f"{count(m, 'warehouse')} and {count(n, 'customer')}"
        raise InputError(
            f"{job.source}: an OR-Library file with {sizes} has {needed:,} numbers, but {found}."
        )
    sites, customers = values[2 : 2 + 2 * m].reshape(m, 2), values[2 + 2 * m :].reshape(n, 1 + m)
    demand, whole = customers[:, 0], customers[:, 1:].T
    if whole[:, demand == 0].any():
        job.note("Customers without demand cost nothing here, though the file gives costs for them.")
    return Instance(
        plant_cost=[0],
        warehouse_cost=sites[:, 1],
        capacity=sites[:, 0],
        demand=demand,
        inbound_cost=np.zeros((1, m)),
        outbound_cost=np.divide(whole, demand, out=np.zeros((m, n)), where=demand > 0),
        plant_names=[ONE_STAGE],
        name=PurePath(job.source).stem,
    )


def _number(token: str) -> float:
    try:
        return float(token)
    except ValueError:
        return math.nan


def _line(text: str, token: int) -> int:
    start = next(islice(re.finditer(r"\S+", text), token, None)).start()
    return len(text[: start + 1].splitlines())
