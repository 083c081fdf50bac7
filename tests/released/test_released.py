"""What was written against a release still runs: its lessons, its docs' examples and its names.

Each folder here holds one release's sources, which must never be edited.
"""

import doctest
import importlib
import pickle
import re
from pathlib import Path

import pytest
from lesson_runner import cells, widgets

import twostage as ts
from twostage.moved import MOVED

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/names.txt"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


@pytest.mark.parametrize("path", sorted(HERE.glob("*/*.json")), ids=lambda path: path.stem)
def test_a_released_lesson_runs_and_draws_every_widget(path):
    found = widgets(path)
    assert len(found) >= len(cells(path, "code")) / 2
    for widget in found:
        assert not getattr(widget, "obstacle", None), widget.title
        assert widget.picture().shapes, widget.title
        widget.close()


@each_release
def test_the_released_examples_print_what_they_did(release, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = (release / "examples.txt").read_text(encoding="utf-8")
    for code, shown in re.findall(r"```python\n(.*?)```(?:\s+```text\n(.*?)```)?", text, re.DOTALL):
        exec(code, {})
        printed = capsys.readouterr().out
        assert printed == shown if shown else printed
    session = doctest.DocTestParser().get_doctest(text, {}, release.name, None, 0)
    failed, tried = doctest.DocTestRunner().run(session)
    assert (failed, tried > 15) == (0, True)


@each_release
def test_every_released_module_imports_with_its_names(release):
    for line in (release / "names.txt").read_text(encoding="utf-8").splitlines():
        path, *names = line.split()
        module = importlib.import_module(path)
        assert [name for name in names if not hasattr(module, name)] == [], path


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_is_the_new_module_itself(old):
    module = importlib.import_module(old)
    assert module is importlib.import_module(MOVED[old])
    assert module.__name__ == module.__spec__.name == MOVED[old]


def test_old_paths_work_with_dots_and_in_pickles():
    assert ts.course.source is importlib.import_module("twostage_course").source
    assert pickle.loads(b"ctwostage.algorithm.node\nNode\n.") is ts.algorithm.node.Node is ts.Node
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("twostage.course.nothing")
    assert not hasattr(ts, "nothing")
