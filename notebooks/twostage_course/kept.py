"""A student's work, kept as it changes in `my-work.json` beside the lessons.

Each piece of work has a key of its own, and a save changes that key alone, under a lock. So two open
lessons cannot overwrite each other. Work is kept only in a notebook, or where the environment variable
TWOSTAGE_WORK names a folder. If it says "off", nothing is kept or recalled.
"""

import hashlib
import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

import ipywidgets
import numpy as np
from filelock import FileLock

from twostage.checks import InputError
from twostage.files import write_file
from twostage.instance import Instance
from twostage.views.display import plain

FILE, ATTACHMENTS = "my-work.json", "my-work-files"
HEADER = {"format": "twostage-work", "version": 1}
PATIENCE = 3  # seconds to wait for another lesson's save

MISFITS = ArithmeticError, AttributeError, LookupError, OSError, TypeError, ValueError  # of an edit by hand

_told: dict[str, str] = {}  # each trouble, and the key of the one widget that reports it


class Kept:
    """One widget's work. Put `notice` among the widget's children: it shows if anything goes wrong."""

    def __init__(self, key: str) -> None:
        self.key = key
        self.notice = ipywidgets.HTML().add_class("ts-prose").add_class("ts-hidden")

    def restore(self, apply: Callable[[Any], object]) -> bool:
        """Hand the kept value, if there is one, to `apply`. False if there is none, or it does not fit."""
        value = self.everything().get(self.key)
        if value is None:
            return False
        try:
            apply(value)
        except MISFITS:
            return False
        return True

    def save(self, value: Any) -> None:
        """Keep anything that JSON can hold. None forgets it."""
        if where := folder():
            with self._trouble_shown(where), _locked(where):
                work = self._read(where, locked=True)
                if work.get(self.key) != value:
                    work = {key: each for key, each in (work | {self.key: value}).items() if each is not None}
                    text = json.dumps(HEADER | {"work": work}, indent=1, ensure_ascii=False) + "\n"
                    write_file(where / FILE, text.encode("utf-8", "backslashreplace"), overwrite=True)

    def everything(self) -> dict[str, Any]:
        """All the student's work, by key."""
        work: dict[str, Any] = {}
        if where := folder():
            with self._trouble_shown(where):
                work = self._read(where, locked=False)
                if not all(os.access(path, os.W_OK) for path in (where, where / FILE) if path.exists()):
                    raise PermissionError
        return work

    def attach(self, data: bytes) -> str:
        """Keep a file's contents beside the work, which stays small. `attached` takes the name returned."""
        name = hashlib.sha256(data).hexdigest()[:20]
        if (where := folder()) and not (where / ATTACHMENTS / name).exists():
            with self._trouble_shown(where):
                (where / ATTACHMENTS).mkdir(exist_ok=True)
                write_file(where / ATTACHMENTS / name, data, overwrite=True)
        return name

    def attached(self, name: str) -> bytes:
        """What `attach` kept. Call it inside `restore`."""
        return ((folder() or Path()) / ATTACHMENTS / Path(name).name).read_bytes()

    def detach(self, name: str) -> None:
        """Let go of an attachment that a newer one has replaced, unless other work has the same file."""
        if (where := folder()) and name not in json.dumps(self.everything()):
            with self._trouble_shown(where):
                (where / ATTACHMENTS / name).unlink(missing_ok=True)

    def start_again(self) -> str:
        """Set all the work aside, and return the name that it now has, or "" if there was none."""
        name = ""
        if (where := folder()) and (where / FILE).exists():
            with self._trouble_shown(where), _locked(where):
                name = _set_aside(where / FILE, "earlier")
        return name

    def _read(self, where: Path, locked: bool) -> dict[str, Any]:
        try:
            saved = json.loads((where / FILE).read_bytes())
            newer = saved["format"] == HEADER["format"] and saved["version"] > HEADER["version"]
            if not newer and saved | HEADER == saved and isinstance(saved["work"], dict):
                return saved["work"]
        except FileNotFoundError:
            return {}
        except (LookupError, RecursionError, TypeError, ValueError):
            newer = False
        if newer:
            raise InputError(f"{FILE} was written by a newer twostage. Upgrade to see it.")
        if not locked:  # another lesson may be setting it aside at this moment
            with _locked(where):
                return self._read(where, locked=True)
        name = _set_aside(where / FILE, "damaged")
        self._tell(f"{FILE} could not be read, so it was set aside as {name}. New work is kept as usual.")
        return {}

    @contextmanager
    def _trouble_shown(self, where: Path) -> Iterator[None]:
        try:
            yield
        except (InputError, OSError) as error:
            newer = "newer twostage" in str(error)
            why = str(error) if newer else f"{FILE} cannot be written in the folder “{where.name}”."
            self._tell(f"The lesson works, but your work is not being kept: {why}")

    def _tell(self, trouble: str) -> None:
        if _told.setdefault(trouble, self.key) == self.key:
            self.notice.value = f'<p role="status" style="color:var(--ts-orange)">⚠ {plain(trouble)}</p>'
            self.notice.remove_class("ts-hidden")


def folder() -> Path | None:
    """Where work is kept, if anywhere."""
    if setting := os.environ.get("TWOSTAGE_WORK"):
        return None if setting == "off" else Path(setting)
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return _notebook_folder() if hasattr(shell, "kernel") else None


def fingerprint(instance: Instance, *others: object) -> str:
    """A short name for an instance's numbers, and anything else that the work depends on.

    Keys in saved files are made of it, so it must give the same in every release.
    """
    parts: list[object] = [instance.plant_names, instance.warehouse_names, instance.customer_names]
    arrays = instance.plant_cost, instance.warehouse_cost, instance.capacity, instance.demand
    parts += [array.tolist() for array in (*arrays, instance.inbound_cost, instance.outbound_cost)]
    for name in (*instance.wider, *(["plant_force", "warehouse_force"] if instance.forced else [])):
        parts.append((name, np.asarray(getattr(instance, name)).tolist()))
    return hashlib.sha256(json.dumps([*parts, *others]).encode()).hexdigest()[:10]


@cache
def _notebook_folder() -> Path:
    """A kernel starts in its notebook's folder. A later `%cd` must not split the work in two."""
    return Path(sys.modules["IPython"].get_ipython().starting_dir)


def _locked(where: Path) -> FileLock:
    return FileLock(where / f".{FILE}.lock", timeout=PATIENCE)


def _set_aside(path: Path, word: str) -> str:
    free = next(name for n in count(1) if not (name := path.with_suffix(f".{word}-{n}.json")).exists())
    path.rename(free)
    return free.name
