"""A plain script can print whatever the package gives it, on any output."""

import io
import os
import re
import subprocess
import sys

import pytest
from reference_data import ROOT

import twostage as ts
from twostage.solving import METHODS

KOREAN = ts.Instance(
    name="두 × 둘",
    plant_names=["울산", "여수"],
    warehouse_names=["대전", "대구"],
    customer_names=["서울"],
    plant_cost=[10, 12],
    warehouse_cost=[30, 4],
    capacity=[10, 8],
    demand=[9],
    inbound_cost=[[1, 2], [3, 1]],
    outbound_cost=[[2], [1]],
)


def western_output(monkeypatch, errors="strict"):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252", errors, write_through=True))
    return sys.stdout


def test_the_readmes_example_on_windows_redirected_output():
    code = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    untouched = "import sys, twostage; assert sys.stdout.errors == 'strict'\n"
    western = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = subprocess.check_output([sys.executable, "-c", untouched + code], env=western)
    assert b"optimal" in printed and b"\\u" not in printed


@pytest.mark.parametrize("method", METHODS)
def test_each_step_and_result_can_be_the_first_thing_printed(method, monkeypatch):
    steps = list(ts.steps(KOREAN, method))
    result = steps[-1].result
    for thing in KOREAN, KOREAN.plants[0], result, *steps, *(step.node for step in steps):
        for written in str, repr:
            whole = written(thing)
            with monkeypatch.context() as patch:
                output = western_output(patch)
                print(written(thing))
                assert written(thing) == whole and output.buffer.getvalue()


def test_an_output_that_would_not_raise_is_left_alone(monkeypatch):
    output = western_output(monkeypatch)
    print(ts.solve(ts.examples.course()).open_sites)
    assert output.errors == "strict"
    output = western_output(monkeypatch, "replace")
    print(KOREAN.plants[0], end="")
    assert output.buffer.getvalue() == b"??"
