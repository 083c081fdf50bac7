"""The whole way with real nbgrader: release, hand in, grade, give feedback and export the marks."""

import csv
import json
import os
import subprocess
import sys
import sysconfig
from importlib.util import find_spec

import pytest
from homework_hands import fill_in, right_numbers

from twostage.cli import main
from twostage_course.homework import Homework
from twostage_course.homework.course import ASSIGNMENTS

pytestmark = pytest.mark.skipif(not find_spec("nbgrader"), reason="nbgrader comes with the extra 'homework'")

WORD = "spring"
COMMANDS = """  # nbgrader's command line, several times in one process, since it takes seconds to import
import sys
from nbgrader.apps import NbGraderApp
for line in sys.argv[1:]:
    NbGraderApp.launch_instance(line.split())
    NbGraderApp.instance().reset()
"""
# So that a loaded machine fails no right cell, only the one that is known to loop gets a short limit.
TIMEOUTS = '\nc.Execute.timeout_func = lambda cell: 1 if "sleep(" in cell.source else 600\n'
SLEEPS = "gap = ", "import time\nwhile True:\n    time.sleep(0.05)\ngap = "
SPINS = "    if value == math.inf:", "    while value == math.inf:\n        pass\n    if False:"


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("homework") / "our course"
    homes = {f"JUPYTER_{name}_DIR": str(folder.parent / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    homes["PATH"] = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]  # nbgrader calls alembic

    def nbgrader(*lines):
        command = [sys.executable, "-c", COMMANDS, *lines]
        done = subprocess.run(command, cwd=folder, env=os.environ | homes, capture_output=True, timeout=1800)
        assert done.returncode == 0, done.stderr.decode(errors="replace")

    def notebook(stage, assignment):
        name = ASSIGNMENTS[assignment - 1]
        return json.loads((folder / stage / name / f"{name}.ipynb").read_bytes())

    def done_by(student, assignment=1, *changes, numbers_of=None, **wrong):
        numbers = right_numbers(assignment, Homework(assignment, numbers_of or student, WORD).instance)
        released, solved = notebook("release", assignment), notebook("source", assignment)
        return fill_in(released, solved, student, numbers | wrong, *changes)

    assert main(["homework", str(folder), "--course", WORD]) == 0
    with (folder / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write(TIMEOUTS)
    nbgrader("generate_assignment *")
    lp_bound = right_numbers(1, Homework(1, "partly", WORD).instance)["root_bound"]
    handed_in = {
        ("Right", 3): done_by("right", 3),
        ("partly", 1): done_by("partly", 1, (">= best", "> best"), optimum=lp_bound),
        ("blank", 1): notebook("release", 1),
        ("copied-file", 3): done_by("right", 3),
        ("copied-numbers", 1): done_by("copied-numbers", numbers_of="right"),
        ("looping", 1): done_by("looping", 1, SLEEPS, SPINS),
    }
    for (student, assignment), work in handed_in.items():
        path = folder / "submitted" / student / (name := ASSIGNMENTS[assignment - 1]) / f"{name}.ipynb"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(work), encoding="utf-8")
    nbgrader("autograde *", f"generate_feedback {ASSIGNMENTS[0]} --student partly", "export")
    return folder


def test_the_students_copy_holds_no_solution_hidden_test_or_rubric(course):
    released = sorted((course / "release").rglob("*.*"))
    assert [path.stem for path in released] == list(ASSIGNMENTS)
    for path in released:
        cells = json.loads(path.read_bytes())["cells"]
        text = "\n".join("".join(cell["source"]) for cell in cells)
        for secret in (
            "key",
            "SOLUTION",
            "HIDDEN",
            "SCHEME",
            "odel answer",
            "seed=",
            '"instructor"',
            "nbgrader",
        ):
            assert secret not in text, (path.name, secret)
        answers = [cell for cell in cells if cell["metadata"]["nbgrader"]["solution"]]
        assert not any("return" in line for cell in answers for line in cell["source"])


def test_the_exported_marks(course):
    with (course / "grades.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    marks = {(row["student_id"], int(row["assignment"][0])): float(row["score"]) for row in rows}
    assert {float(row["max_score"]) for row in rows} == {20}
    handed_in = {(path.parent.name, int(path.name[0])) for path in course.glob("submitted/*/*")}
    assert {who: marks[who] for who in handed_in} == {  # 4 points of each 20 wait to be marked by hand
        ("Right", 3): 16,
        ("partly", 1): 16 - 2 - 3,
        ("blank", 1): 0,
        ("copied-file", 3): 0,
        ("copied-numbers", 1): 3 + 3,  # the code, which is the same for all
        ("looping", 1): 16 - 2 - 3,
    }


def test_the_feedback_names_each_mistake_and_shows_the_rubric(course):
    for student, sentences in {
        "partly": [
            "optimum is not",
            "bound, not the cost of a plan",
            "but should give",
            "Model answer",
        ],
        "blank": ["No id was typed"],
        "copied-file": ["done under the id “right”, but “copied-file” handed it in"],
        "looping": ["Is that an endless loop?", "CellTimeoutError"],
    }.items():
        stage, kind = ("feedback", "*.html") if student == "partly" else ("autograded", "*.ipynb")
        page = next((course / stage / student).rglob(kind)).read_text(encoding="utf-8")
        page = " ".join(page.replace("\\n", " ").split())
        assert [sentence for sentence in sentences if sentence not in page] == []
