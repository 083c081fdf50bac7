"""The reference instances, whose values were found without this package."""

import csv
import json
from pathlib import Path

import pytest

import twostage as ts

ROOT = Path(__file__).parent.parent
ORLIB = ROOT.parent / "shared" / "orlib"

needs_orlib = pytest.mark.skipif(not ORLIB.is_dir(), reason="the OR-Library files are not in ../shared/orlib")


def read_cases(path):
    """The lines of a .jsonl file, each with its "instance" as an Instance."""
    cases = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
    return [case | {"instance": ts.Instance(**case["instance"])} for case in cases]


def published_optimum(name):
    with (ORLIB / "optima.csv").open(encoding="utf-8") as file:
        return {row["instance"]: float(row["optimum"]) for row in csv.DictReader(file)}[name]


OPTIMA = read_cases(ROOT / "tests" / "reference" / "optima.jsonl")
WIDER = read_cases(ROOT / "tests" / "reference" / "wider.jsonl")
NODES = read_cases(ROOT / "tests" / "reference" / "nodes.jsonl")
