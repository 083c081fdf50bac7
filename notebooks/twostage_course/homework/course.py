"""Writing the nbgrader course.

An assignment is kept as text. A line `%% KIND ID` or `%% KIND ID POINTS` starts each cell.
"""

import json
import os
import re
from importlib.resources import files
from pathlib import Path
from typing import Any

from twostage.files import write_file
from twostage.files.disk import explained

ASSIGNMENTS = "1-branch-and-bound", "2-prices-and-reductions", "3-your-own-solver"
KINDS = {  # the type of cell, and which of nbgrader's flags it has
    "text": ("markdown", {"locked"}),
    "given": ("code", {"locked"}),
    "answer": ("code", {"solution"}),
    "test": ("code", {"grade", "locked"}),
    "essay": ("markdown", {"grade", "solution"}),
}
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def course_files(course: str) -> dict[Path, bytes]:
    """Every file of the course, by its place in the folder."""
    found = {Path("nbgrader_config.py"): _text("nbgrader_config.txt")}
    for position, name in enumerate(ASSIGNMENTS, 1):
        text = _text(f"{name}.txt").replace("<opening>", _text("opening.txt").strip())
        text = text.replace("<assignment>", str(position))
        cells = [_cell(part, course) for part in re.split(r"(?m)^%% ", text)[1:]]
        notebook = {"cells": cells, "metadata": {"kernelspec": KERNEL}, "nbformat": 4, "nbformat_minor": 5}
        found[Path("source", name, f"{name}.ipynb")] = (
            json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"
        )
    return {path: text.encode() for path, text in found.items()}


def write_course(folder: Path, course: str) -> dict[Path, str]:
    """Write the files that are missing. Says of each file whether it is "new", "same" or "kept"."""
    fates = {}
    for name, data in course_files(course).items():
        path = folder / name
        with explained("write", path):
            if os.path.lexists(path):
                fates[name] = "same" if path.is_file() and path.read_bytes() == data else "kept"
            else:
                path.parent.mkdir(parents=True, exist_ok=True)
                write_file(path, data)
                fates[name] = "new"
    return fates


def _cell(part: str, course: str) -> dict[str, Any]:
    heading, _, source = part.partition("\n")
    kind, name, *points = heading.split()
    cell_type, flags = KINDS[kind]
    marks: dict[str, Any] = {flag: flag in flags for flag in ("grade", "locked", "solution", "task")}
    marks |= {"grade_id": name, "schema_version": 3} | ({"points": int(points[0])} if points else {})
    tags = {"tags": ["raises-exception"]} if kind == "test" else {}  # so that Run All goes on after it
    lines = source.strip().replace("<course>", json.dumps(course, ensure_ascii=False)).splitlines(True)
    cell = {"cell_type": cell_type, "id": name, "metadata": {"nbgrader": marks} | tags, "source": lines}
    return cell | ({"execution_count": None, "outputs": []} if cell_type == "code" else {})


def _text(name: str) -> str:
    return (files(__package__) / "assignments" / name).read_text(encoding="utf-8")
