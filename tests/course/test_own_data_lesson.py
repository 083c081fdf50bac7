"""Lesson 6: the Korean case against HiGHS."""

import re

import pytest

import twostage as ts
from twostage import files
from twostage.views.scene import Text
from twostage_course import own_data
from twostage_course.own_data.questions import reversal_costs

KOREA = own_data.korea()


def highs(freight=1, demand=1, **force):
    return ts.solve(KOREA.scaled(freight=freight, demand=demand), "highs", force=force)


def names(plan):
    return {site.name for site in plan.open_sites}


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
