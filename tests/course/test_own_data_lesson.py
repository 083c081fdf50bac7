"""Lesson 6: the Korean case against HiGHS, and the upload as a student would use it."""

import asyncio
import io
import re
from datetime import UTC, datetime
from html import unescape

import openpyxl
import pytest

import twostage as ts
from twostage import files
from twostage.views.scene import Text
from twostage_course import own_data
from twostage_course.own_data import upload as upload_module
from twostage_course.own_data.questions import reversal_costs

KOREA = own_data.korea()
TABLES = {  # by hand, at rate 2: North alone costs 10 + 2 × (4 × 5 + 6 × 10) = 170, and South alone 150
    "warehouses.csv": b"name,fixed_cost,capacity,x,y\nNorth,10,,0,0\nSouth,110,,6,8\n",
    "customers.csv": b"name,demand,x,y\nA,4,3,4\nB,6,6,8\n",
}


def highs(freight=1, demand=1, **force):
    return ts.solve(KOREA.scaled(freight=freight, demand=demand), "highs", force=force)


def names(plan):
    return {site.name for site in plan.open_sites}


def send(widget, contents):
    file = {"type": "", "size": 0, "last_modified": datetime.now(UTC)}
    widget.upload.value = [
        file | {"name": name, "content": memoryview(data)} for name, data in contents.items()
    ]
    return unescape(re.sub("<.*?>", "", widget.notes.value.replace("<li>", "\n")))


def test_the_case_is_what_the_prose_says():
    assert KOREA.shape == (3, 6, 11) and KOREA.plant_names[KOREA.plant_cost.argmax()] == "Asan"
    assert KOREA.demand[0] == 103  # Seoul has 10,349,312 people
    # Flat-earth arithmetic, at 111.2 km a degree. Suwon to Seoul: 0.275° north and 0.030° west, 30.7 km.
    assert KOREA.outbound_cost[0, 0] == 31
    assert KOREA.inbound_cost[0, 0] == 23  # Asan to Suwon: 0.5075° north, 56.4 km, times 0.4


def test_the_try_this_claims():
    base = names(highs())
    assert base == names(highs(freight=1.2)) == names(highs(freight=1.4)) - {"Sejong"}
    assert len(names(highs(freight=3))) > len(base) and len(highs(freight=0.2).open_plants) == 1
    assert highs(demand=2.5).status == "infeasible" and "Suwon" in base
    assert names(highs(Ulsan=False)) == names(highs(Gumi=True))
    rises = {site.name: rise for site, rise in reversal_costs(KOREA).items()}
    assert rises["Ulsan"] == rises["Gumi"] and len(set(rises.values())) == 8
    template = files.template_instance()
    grown = template.replace(demand=[100, 20, 150, 45, 60])  # Gwangju is the third
    assert names(ts.solve(template, "highs")) != names(ts.solve(grown, "highs"))
    cost = highs().cost
    assert rises == pytest.approx({name: highs(**{name: name not in base}).cost - cost for name in rises})


def test_what_if_shows_the_change_in_plan_and_cost():
    widget, base = own_data.WhatIf(KOREA), highs()
    opening = widget.view().caption
    widget.freight.value, widget.growth.value = 1.5, 0.2
    widget.click("row-warehouse-0")
    now = highs(1.5, 1.2, Suwon=False)
    scene, caption = widget.view()
    assert f"costs {now.cost:,.0f}," in caption and f"+{now.cost - base.cost:,.0f} against" in caption
    assert set(re.findall(r"[A-Z]\w+", re.search(r"It (opens.*?)\.", caption)[1])) == names(now) ^ names(base)
    assert "◎ closed" in [shape.text for shape in scene.shapes if isinstance(shape, Text)]
    widget.click("warehouse-0")
    assert list(widget.forced.values()) == [True]
    widget.click("warehouse-0")
    widget.freight.value, widget.growth.value = 2, 0
    extra = 2 * base.cost - sum(site.fixed_cost for site in base.open_sites) - highs(2).cost
    assert not widget.forced and f"would cost {extra:,.0f} more" in widget.view().caption
    widget.growth.value = 1.5
    assert "capacity 560 against demand 592.5" in widget.view().caption
    widget.reset()
    for plant in range(3):
        widget.forced[KOREA.plants[plant]] = False
    assert "no plant to ship from" in widget.view().caption
    widget.reset()
    assert widget.view().caption == opening


def test_the_exercises_answers():
    base = highs()
    kept = highs(2, **{site.name: site.name in names(base) for site in KOREA.sites})
    answers = [own_data.exercise(n, KOREA).answer for n in range(1, 5)]
    assert len(names(highs(0.3))) < len(names(base))
    assert answers == pytest.approx([kept.cost, "Fewer sites", 100 * (560 / 237 - 1), highs(2).cost])
    stopped = own_data.exercise(5, KOREA)
    cost, bound = (int(n.replace(",", "")) for n in re.findall(r"\d+,\d+", stopped.question))
    assert bound < base.cost <= cost and stopped.answer == cost - bound


def test_csv_files_with_a_rate_are_read_solved_and_downloaded():
    widget = own_data.Upload()
    assert "give a rate" in send(widget, TABLES)
    widget.rate.value = "two"
    assert "is not a number" in widget.notes.value
    widget.rate.value = "2,0"
    assert "Read 2 warehouses and 2 customers" in widget.notes.value
    with pytest.raises(ts.InputError, match="Press Solve first"):
        widget.workbook()
    widget.solver.click()
    assert "costs 150. The paper's method" in widget.canvas.view["caption"]
    assert ("total", 150) in openpyxl.load_workbook(io.BytesIO(widget.workbook()[1]))["breakdown"].values
    for suffix, start in (".png", b"\x89PNG"), (".svg", b"<?xml"), (".pdf", b"%PDF"):
        name, data = widget.figure(suffix)
        assert name == "plan" + suffix and data.startswith(start)


def test_a_failed_upload_keeps_the_network_and_one_mended_file_is_enough():
    widget = own_data.Upload()
    widget.rate.value = "2"
    widget.solver.click()
    before = widget.result
    bad = "name,demand,x,y\n" + "".join(f"C{n},<b>{n},0,0\n" for n in range(15))
    notes = send(widget, TABLES | {"customers.csv": bad.encode()})
    assert all(f"row {n + 2}, column B" in notes and f"<b>{n}" in notes for n in range(15))
    assert widget.notes.value.count("<b>") == 1
    assert widget.result is before and widget.instance == files.template_instance()
    assert "still the template" in widget.view().caption and widget.workbook()[0] == "plan.xlsx"
    assert "total demand of 10" in send(widget, {"customers.csv": TABLES["customers.csv"]})
    assert widget.result is None and widget.upload.value == ()


def test_the_other_options_reach_the_reader():
    widget = own_data.Upload()
    send(widget, {"cap.txt": b"1 1\ncapacity 5\n2 8\n"})
    widget.capacity.value = "1,200"
    assert widget.instance.capacity.tolist() == [1200]
    widget.rate.value, widget.encoding.value, widget.decimal.value = "1", "cp1251", "comma"
    send(widget, TABLES | {"customers.csv": "name;demand;x;y\nМосква;1.234;0;0\n".encode("cp1251")})
    assert (widget.instance.customer_names, widget.instance.total_demand) == (("Москва",), 1234)


def test_an_infeasible_network_says_why():
    widget = own_data.Upload()
    send(widget, {"short.json": files.to_bytes(ts.examples.short_of_capacity(), ".json")})
    widget.solver.click()
    assert "capacity 90 against demand 100" in widget.view().caption
    assert widget.figure(".svg")[0] == "network.svg"
    with pytest.raises(ts.InputError, match="no plan"):
        widget.workbook()


def test_a_long_search_can_be_stopped_timed_out_or_replaced(monkeypatch):
    monkeypatch.setattr(upload_module, "BATCH_SECONDS", 0)
    widget = own_data.Upload()
    large = {"large.json": files.to_bytes(ts.generate(5, 30, 100), ".json")}

    async def interrupted_by(action):
        widget.solver.click()
        await asyncio.sleep(0)
        assert widget.solver.description == "Stop" and "Solving large.json" in widget.canvas.view["caption"]
        action()
        await widget._task
        assert widget.solver.description == "Solve"

    send(widget, large)
    asyncio.run(interrupted_by(widget.solver.click))
    assert widget.result.method == "lagrangian"
    assert re.match("Stopped at your request.*Nothing is proved optimal", widget.canvas.view["caption"])
    asyncio.run(interrupted_by(lambda: send(widget, {"template.xlsx": files.template_bytes()})))
    assert widget.result is None and widget.instance == files.template_instance()
    send(widget, large)
    widget.limit.options = [("no time", 0)]
    widget.limit.index = 0
    widget.solver.click()
    assert widget.result.status == "stopped" and "time limit" in widget.view().caption
