"""The exported model has the reference optimum in three solvers."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import highspy
import pytest

import twostage as ts

REFERENCE = Path(__file__).parents[1] / "reference"
ROWS = [
    json.loads(line)
    for name in ("optima.jsonl", "wider.jsonl")
    for line in (REFERENCE / name).read_text(encoding="utf-8").splitlines()
]
FORCED = ts.examples.course().replace(
    plant_force=[None, False, None], warehouse_force=[True, None, None, None]
)
CASES = [(ts.Instance(**row["instance"]), row["optimum"]) for row in ROWS[::7]]
CASES += [(ts.examples.course(), 195), (FORCED, ts.solve(FORCED, "enumeration").cost)]


def highs(path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.readModel(str(path))
    solver.run()
    return None if solver.getModelStatus().name == "kInfeasible" else solver.getObjectiveValue()


def cbc(path):
    """Its preprocessing can write a wrong solution after finding the right cost."""
    said = run("cbc", path, "-preprocess", "off", "-solve", "-solution", path.with_suffix(".out"))
    assert "Unable to" not in said and "does not appear" not in said and "ERROR" not in said, said
    verdict = path.with_suffix(".out").read_text(encoding="utf-8").splitlines()[0]
    return None if "nfeasible" in verdict else float(verdict.removeprefix("Optimal - objective value"))


def glpsol(path):
    run("glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-w", path.with_suffix(".out"))
    status, cost = re.search(
        r"^s mip \d+ \d+ (.) (.*)", path.with_suffix(".out").read_text("utf-8"), re.M
    ).groups()
    return float(cost) if status == "o" else None


def run(*words):
    done = subprocess.run(words, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout
    return done.stdout


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("solver", [highs, cbc, glpsol])
def test_the_optimum(tmp_path, solver, suffix):
    if (
        solver is not highs
        and not shutil.which(solver.__name__)
        and not os.getenv("TWOSTAGE_REQUIRE_SOLVERS")
    ):
        pytest.skip(f"{solver.__name__} is not installed")
    wrong = []
    for at, (instance, optimum) in enumerate(CASES):
        ts.save(instance, path := tmp_path / f"{at}{suffix}")
        if (found := solver(path)) != (None if optimum is None else pytest.approx(optimum, rel=1e-6)):
            wrong.append((at, found, optimum))
    assert wrong == []
