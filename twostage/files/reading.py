"""From a path or an upload to an instance, whatever its format."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path, PurePath

import numpy as np

from ..checks import InputError
from ..instance import Instance
from ..text import count, listing, number
from . import limits
from .csv_format import read_csv
from .decoding import decode
from .disk import PathLike, as_path, explained, read_file
from .job import Job
from .json_format import read_json
from .orlib import HEADER, read_orlib
from .sheet import Sheet
from .tables import ONE_STAGE, read_tables
from .vocabulary import KINDS, table_named
from .workbook import Workbook

CSV_SUFFIXES = (".csv", ".tsv", ".txt")
OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".fods", ".numbers", ".cell", ".gsheet")
OLD_OFFICE = b"\xd0\xcf\x11\xe0"
FORMATS = "an .xlsx workbook, a folder of CSV files, a JSON instance or an OR-Library file"


@dataclass(frozen=True)
class Reading:
    """An instance, and sentences on what was read, assumed and left out."""

    instance: Instance
    notes: tuple[str, ...]

    def __str__(self) -> str:
        return "\n".join(self.notes)


def load(
    path: PathLike,
    *,
    rate: float | None = None,
    capacity: float | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read an .xlsx workbook, a folder of CSV files, a JSON instance or an OR-Library file.

    Parameters
    ----------
    rate
        Stands in for a missing cost table: the cost per unit per km, or per unit of x and y.
    capacity
        The number for an OR-Library file that has the word "capacity" in place of one.
    encoding
        Of text files that are not Unicode, such as "cp1251", if the guess fails.
    decimal
        "point" or "comma", if the files leave it unclear what 1.234 means.
    """
    return read(path, rate=rate, capacity=capacity, encoding=encoding, decimal=decimal).instance


def read(
    path: PathLike,
    *,
    rate: float | None = None,
    capacity: float | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Reading:
    """Like `load`, with notes on what was read."""
    path = as_path(path)
    job = Job(path.name or str(path), rate, capacity, encoding, decimal)
    with explained("read", path):
        if not path.exists():
            names = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
            near = "".join(f" Did you mean {name}?" for name in get_close_matches(path.name, names, 1, 0.7))
            raise InputError(f"There is no file or folder {path}.{near}")
        if path.is_dir() and path.suffix.lower() != ".numbers":
            return _summary(_read_folder(path, job), job)
        _check_name(path.name)
        instance = _read_one(read_file(path), job)
        if instance is None:
            job.note(f"{path.name} is one table, so the rest were read from its folder.")
            job.source = f"The folder of {path.name}"
            instance = _read_folder(path.parent, job)
        return _summary(instance, job)


def read_upload(
    files: Mapping[str, bytes],
    *,
    rate: float | None = None,
    capacity: float | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Reading:
    """Like `read`, for contents by file name: one file of any format, or several CSV files."""
    if not files:
        raise InputError("No file was uploaded. Choose a workbook, or all the CSV files together.")
    for name, data in files.items():
        limits.check_size(name, len(data), limits.FILE_BYTES, "bytes")
    job = Job("The upload", rate, capacity, encoding, decimal)
    names = [name for name in files if not _is_stray(name)] or list(files)
    if len(names) == 1:
        job.source = names[0]
        _check_name(names[0])
        if instance := _read_one(bytes(files[names[0]]), job):
            return _summary(instance, job)
        raise InputError(f"{names[0]} is only one of the tables. Upload all the CSV files together.")
    return _summary(_read_csvs(names, lambda name: bytes(files[name]), job), job)


def _is_stray(name: str) -> bool:
    return PurePath(name).name.startswith(("~$", "."))


def _check_name(name: str) -> None:
    if name.startswith(("~$", "._")):
        maker = "Excel" if name[0] == "~" else "macOS"
        raise InputError(f"{name} is a helper file that {maker} made, and holds no data. Give {name[2:]}.")
    if PurePath(name).suffix.lower() in OTHER_SPREADSHEETS:
        raise InputError(f"{name} is in a format that twostage cannot read. Save it as an .xlsx workbook.")


def _read_one(data: bytes, job: Job) -> Instance | None:
    """Tell the format from the content. None means one CSV file of a set."""
    name = PurePath(job.source)
    limits.check_size(job.source, len(data), limits.FILE_BYTES, "bytes")
    if data.startswith(OLD_OFFICE):
        raise InputError(f"{name} has a password or is an old .xls file. Save it as .xlsx, with no password.")
    if data.startswith(b"PK\x03\x04"):
        book = Workbook(data, job.source)
        return read_tables({title: title for title in book.titles}, "sheet", book.sheet, job, book.hidden)
    suffix, notes = name.suffix.lower(), len(job.notes)
    text = decode(data, job.source, job)
    if not text.strip():
        raise InputError(f"{name} is empty.")
    if HEADER.match(text) and not (suffix in CSV_SUFFIXES and table_named(name.stem)[0] and "\t" in text):
        return read_orlib(text, job)
    if suffix == ".json" or text.lstrip().startswith("{"):
        return read_json(text, job)
    if suffix in CSV_SUFFIXES and table_named(name.stem)[0]:
        del job.notes[notes:]  # it will be decoded again
        return None
    if suffix == ".csv":
        raise InputError(
            f"{name}: one CSV file cannot hold an instance. It takes a file for each table: "
            "plants.csv, warehouses.csv, customers.csv, inbound.csv and outbound.csv."
        )
    raise InputError(f"{name} is not {FORMATS}. It starts with {text.strip()[:30]!r}.")


def _read_folder(folder: Path, job: Job) -> Instance:
    names = sorted(each.name for each in folder.iterdir() if not each.is_dir() and not _is_stray(each.name))
    return _read_csvs(names, lambda name: read_file(folder / name), job)


def _read_csvs(names: Iterable[str], content: Callable[[str], bytes], job: Job) -> Instance:
    paths = {name: PurePath(name) for name in names}
    titles = {name: path.stem for name, path in paths.items() if path.suffix.lower() in CSV_SUFFIXES}
    if len(titles) > 2:  # LibreOffice saves the sheets of "case" as case-plants.csv and so on
        prefixes = {re.sub(r"[^-_]*$", "", title) for title in titles.values()}
        shared = prefixes.pop() if len(prefixes) == 1 else ""
        titles = {name: title.removeprefix(shared) for name, title in titles.items()}
    tables = {table_named(title)[0] for title in titles.values()} - {None}
    others = [name for name, path in paths.items() if path.suffix.lower() in (".xlsx", ".json")]
    if not tables and (others or titles) and "flows.csv" not in titles:
        raise InputError(
            f"{job.source} has no CSV files named for the tables, such as warehouses.csv. "
            f"If one of its files holds an instance, give that alone: {listing(others or titles)}."
        )
    for name, path in paths.items():
        table, plain = table_named(path.stem)
        if plain and table not in tables and path.suffix.lower() in (".xlsx", *OTHER_SPREADSHEETS):
            raise InputError(f"{name} cannot be read among CSV files. Save it as {table}.csv.")

    if others:
        job.note(f"Read the CSV files, and not {listing(others)}.")

    def fetch(name: str) -> Sheet:
        return read_csv(content(name), name, job)

    return read_tables(titles, "file", fetch, job)


def _summary(instance: Instance, job: Job) -> Reading:
    sizes = list(map(count, instance.shape, KINDS))
    free = not instance.plant_cost.any() and not instance.inbound_cost.any()
    one_stage = free and instance.plant_names == (ONE_STAGE,)
    notes = [f"Read {listing(sizes[one_stage:])}, with a total demand of {number(instance.total_demand)}."]
    if one_stage:
        notes.append(
            f"There are no plants, so this is the one-stage problem: {ONE_STAGE!r} delivers for free."
        )
    legs = [
        ("inbound", instance.inbound_cost, instance.plant_names, instance.warehouse_names),
        ("outbound", instance.outbound_cost, instance.warehouse_names, instance.customer_names),
    ]
    for leg, costs, origins, ends in legs:
        missing = np.isinf(costs)
        if missing.any():
            notes.append(f"{count(int(missing.sum()), f'missing {leg} lane')}, of {missing.size:,} possible.")
        for verb, names, axis in ("leaves", origins, 1), ("reaches", ends, 0):
            if cut_off := [names[i] for i in np.flatnonzero(missing.all(axis))]:
                notes.append(f"No {leg} lane {verb} {listing(cut_off)}.")
    if unlimited := [instance.warehouse_names[j] for j in np.flatnonzero(np.isinf(instance.capacity))]:
        notes.append(f"Capacity is unlimited at {listing(unlimited)}.")
    for option in "rate", "capacity":
        if getattr(job, option) is not None and option not in job.used:
            notes.append(f"The {option} that you gave was not used: the file has its own numbers.")
    return Reading(instance, (*notes, *job.notes))
