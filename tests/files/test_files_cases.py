"""Inputs in layouts that people use, each with the optimum worked out by hand, or the refusal."""

import io
import re
import zipfile
from pathlib import Path

import pytest
from files_case import refusal

import twostage as ts
from twostage.files import read_upload

CASES = Path(__file__).with_name("cases")
OPTIMA = {
    "capacity-in-matrix": 32,
    "capacity-own-file": 32,
    "cost-per-km-in-brackets": 32,
    "direct-lanes": 26,
    "distance-list": 11,
    "distance-matrix": 11,
    "hub-cost": 20,
    "no-fixed-cost": 30,
    "plant-cost-per-unit": 60,
    "plants-only": 20,
    "split-site-tables": 32,
    "to-region": 20,
    "transport-costs-file": 20,
    "variable-cost": 32,
    "whole-demand-cost": 20,
    "workbooks/alternate-content-named.xlsx": 5855,
    "workbooks/alternate-content-style.xlsx": 5855,
    "workbooks/empty-fill.xlsx": 5855,
    "workbooks/font-family.xlsx": 5855,
    "workbooks/print-titles.xlsx": 5855,
    "workbooks/strict-open-xml.xlsx": 5855,
}


def contents(name):
    path = CASES / name
    return {each.name: each.read_bytes() for each in (path.iterdir() if path.is_dir() else [path])}


def optimum(files, **options):
    return ts.solve(read_upload(files, **options).instance, "auto").cost


@pytest.mark.parametrize("name", OPTIMA)
def test_the_optimum(name):
    instance = ts.load(CASES / name, rate=0.001 if name.startswith("distance") else None)
    assert ts.solve(instance, "auto").cost == pytest.approx(OPTIMA[name])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("holmberg-layout/p.txt", "or in Holmberg's"),
        ("workbooks/korean-date.xlsx", "row 2, column B: the demand of 'Seoul' is a date"),
        ("workbooks/uncalculated.xlsx", "Recalculate Hard"),
        ("big-m-1e30", "leave the cell empty"),
        ("did-you-mean", "named 'Lake Depot'. Did you mean 'North Shore'?"),
        ("distance-list", "has distances and no costs. Give a rate"),
        ("distance-matrix", "has distances and no costs. Give a rate"),
    ],
)
def test_the_refusal(name, expected):
    assert expected in refusal(contents(name))


def test_the_advice_leads_to_the_optimum():
    assert optimum(contents("holmberg-layout/p.txt"), roles={"p.txt": "holmberg"}) == 44
    assert optimum({name: data.replace(b"1E+30", b"") for name, data in contents("big-m-1e30").items()}) == 32


def test_zeros_that_were_saved_again_are_refused_until_they_are_recalculated():
    def saved(value):
        out = io.BytesIO()
        with (
            zipfile.ZipFile(CASES / "workbooks/uncalculated.xlsx") as source,
            zipfile.ZipFile(out, "w") as copy,
        ):
            for name in source.namelist():
                xml = source.read(name).replace(b'fullCalcOnLoad="1"', b"")
                copy.writestr(name, re.sub(rb"<f>(.*?)</f><v>0", lambda f: f[0][:-1] + value(f[1]), xml))
        return {"case.xlsx": out.getvalue()}

    assert "Recalculate Hard" in refusal(saved(lambda _: b"0"))
    assert optimum(saved(lambda formula: str(eval(formula, {})).encode())) == 5855


@pytest.mark.parametrize("pattern", ["case({}).csv", "case - {}.csv", "2025_{}_final.csv"])
def test_files_named_after_their_workbook(pattern):
    files = {pattern.format(name[:-4]): data for name, data in contents("no-fixed-cost").items()}
    assert optimum(files) == 30


def test_a_latitude_that_nothing_needs():
    customers = b"name,demand,latitude,longitude\nAsh,4,n/a,n/a\nElm,6,37,127"
    assert optimum(contents("hub-cost") | {"customers.csv": customers}) == 20
