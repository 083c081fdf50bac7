"""start.py, with pip and venv played by a stand-in; and environment.yml."""

import ast
import runpy
import shutil
import subprocess
import sys
import tomllib
from types import SimpleNamespace

import pytest
import yaml
from reference_data import ROOT


class Machine:
    """A folder with start.py in it. `start` returns what was run: "venv", pip's target, the command."""

    def __init__(self, root):
        self.root, self.venv, self.pip = root, root / ".venv", lambda: 0
        self.pth = self.venv / "lib" / "python3" / "site-packages" / "_twostage.pth"

    def start(self, *words):
        self.done = []
        main = runpy.run_path(str(self.root / "start.py"))["main"]
        main.__globals__["subprocess"] = SimpleNamespace(call=self.call, DEVNULL=subprocess.DEVNULL)
        main.__globals__["run"] = lambda command: self.done.append(" ".join(command[2:]))
        main(list(words))
        return self.done

    def call(self, command, **_):
        if "venv" in command:
            self.done.append("venv")
            self.pth.parent.mkdir(parents=True)
        elif "pip" in command:
            self.done.append(command[-1])
            self.pth.write_text(str(self.root), encoding="utf-8")
            return self.pip()
        return 0 if self.pth.parent.exists() else 1


@pytest.fixture
def machine(tmp_path):
    root = tmp_path / "내 강의 [1]"
    root.mkdir()
    for name in "start.py", "pyproject.toml":
        shutil.copy(ROOT / name, root)
    return Machine(root)


def interrupt():
    raise KeyboardInterrupt


def test_it_installs_only_what_is_missing(machine):
    assert machine.start() == ["venv", ".", "twostage lab"]
    assert machine.start("mine", "--", "--no-browser") == ["twostage lab mine -- --no-browser"]
    target, command = machine.start("test", "-k", "trap")
    assert target == ".[test]" and command.startswith("pytest --nbval") and command.endswith("-k trap")
    assert len(machine.start("test")) == len(machine.start()) == 1
    (machine.root / "pyproject.toml").write_text("# new needs", encoding="utf-8")
    assert machine.start() == [".", "twostage lab"]


def test_the_path_file_is_ascii(machine):
    machine.start()
    folders = [(machine.pth.parent / line).resolve() for line in machine.pth.read_text("ascii").splitlines()]
    assert folders == [machine.root, machine.root / "notebooks"]


@pytest.mark.parametrize("pip", [interrupt, lambda: -9])
def test_an_interrupted_install_is_made_again(machine, pip):
    machine.start()
    machine.pip = pip
    with pytest.raises(SystemExit, match="this again"):
        machine.start("test")
    (machine.venv / "half-written").touch()
    machine.pip = lambda: 0
    assert machine.start() == ["venv", ".", "twostage lab"] and not (machine.venv / "half-written").exists()


def test_failing_offline_leaves_the_course_working(machine):
    machine.start()
    machine.pip = lambda: 1
    with pytest.raises(SystemExit, match="Check the network"):
        machine.start("test")
    assert machine.start() == ["twostage lab"]


def test_a_moved_folder_is_set_up_again(machine):
    machine.start()
    assert Machine(machine.root.rename(machine.root.with_name("moved"))).start()[0] == "venv"


def test_somebody_elses_venv_is_never_emptied(machine):
    machine.venv.mkdir()
    (machine.venv / "mine").touch()
    with pytest.raises(SystemExit, match="Rename or delete it"):
        machine.start()
    machine.pth.parent.mkdir(parents=True)
    assert machine.start() == [".", "twostage lab"] and (machine.venv / "mine").exists()


def test_an_old_python_is_told_so(machine, monkeypatch):
    tree = ast.parse((ROOT / "start.py").read_text(encoding="ascii"), feature_version=(3, 4))
    assert not any(isinstance(node, ast.JoinedStr | ast.Starred) for node in ast.walk(tree))
    monkeypatch.setattr(sys, "version_info", (3, 10, 0))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or newer"):
        machine.start()
    assert not machine.venv.exists()


def test_conda_and_start_agree_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    conda = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    assert conda == ["python" + project["requires-python"], *project["dependencies"], "pip", {"pip": ["."]}]
    needed = runpy.run_path(str(ROOT / "start.py"))["NEEDED"]
    assert project["requires-python"] == ">={}.{}".format(*needed)
