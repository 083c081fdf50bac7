"""Lesson 1's numbers and claims, against networkx's min-cost flow and hand arithmetic."""

from functools import cache
from itertools import combinations
from math import inf

import pytest
from networkx_freight import freight
from widget_hands import click, texts

import twostage as ts
from twostage_course import model
from twostage_course.model.brute_force import duration
from twostage_course.model.greedy_rules import walks

EXAMPLE = ts.examples.course()
BEST = {"Incheon", "Ulsan", "Daejeon", "Daegu"}


def choices(instance):
    names = [site.name for site in instance.sites]
    return [frozenset(each) for size in range(len(names) + 1) for each in combinations(names, size)]


@cache
def cost(names, instance=EXAMPLE):
    return freight(instance, names) + sum(instance.site(name).fixed_cost for name in names)


def test_every_choice_costs_what_networkx_says():
    costs = {names: cost(names) for names in choices(EXAMPLE)}
    for names, expected in costs.items():
        assert model.plan_for(EXAMPLE, frozenset(map(EXAMPLE.site, names))).cost == expected
    assert [names for names in costs if costs[names] <= 195] == [BEST]
    table, possible = model.every_plan(EXAMPLE), sorted(each for each in costs.values() if each < inf)
    assert sorted(int(word) for word in texts(table) if word.isdigit()) == possible
    assert f"128 choices. Only {len(possible)} can" in table.view().caption


def test_choosing_sites_tells_the_gap_and_keeps_the_plan_secret():
    widget = model.ChooseSites(EXAMPLE)
    assert "costs 223. The best plan costs 28 less. Paid for but idle: Wonju" in widget.view().caption
    assert "You closed Daejeon. That saved 18." in click(widget, "Daejeon")
    assert "capacity 15 against demand 20" in click(widget, "Wonju")
    assert widget.record == 205
    assert "✓ This plan costs 195" in click(widget, "Daejeon", "Jeonju", "Yeosu")
    assert {"30", "50", "40", "75", "195"} <= set(texts(widget))


def test_the_shown_plan_is_not_the_students_record():
    widget = model.ChooseSites(EXAMPLE)
    widget.show_best()
    assert "✓" in click(widget, "Yeosu", "Yeosu")
    assert widget.record == 223


def test_choosing_sites_says_when_no_plan_exists():
    assert (
        "capacity 90 against demand 100" in model.ChooseSites(ts.examples.short_of_capacity()).view().caption
    )


@pytest.mark.parametrize(
    ("line", "cheat"),
    [
        (0, "from 219 to 159, by cheating at Incheon"),  # all 20 units arrive for 3 less
        (1, "from 219 to 131, by cheating at Daegu"),  # 9 × 9 + 2 × 3 + 5 × 4 + 4 × 6
        (2, "from 219 to 0, by cheating at Seoul, Andong, Busan and Gwangju"),
    ],
)
def test_leaving_a_constraint_out(line, cheat):
    widget = model.Constraints(EXAMPLE, ["Ulsan", "Wonju", "Daejeon"])
    widget.line.value = line
    assert "✕" not in texts(widget)
    widget.dropped.value = True
    assert cheat in widget.view().caption


def test_a_constraint_that_does_not_bind_is_not_called_cheated():
    widget = model.Constraints(EXAMPLE, BEST)
    widget.line.value, widget.dropped.value = 0, True
    assert "obeys (2) anyway" in widget.view().caption


def test_sites_that_cannot_meet_demand_are_refused():
    with pytest.raises(ts.InputError, match="capacity 8 against demand 20"):
        model.Constraints(EXAMPLE, ["Incheon", "Wonju"])


@pytest.mark.parametrize(
    ("slider", "percent", "scale", "sites"),
    [
        (0, 60, "demand", "Ulsan, Wonju and Daegu"),
        (0, 95, "demand", "Incheon, Ulsan, Wonju, Daegu and Jeonju"),
        (0, 150, "demand", "Incheon, Ulsan, Wonju, Daejeon and Daegu"),
        (2, 200, "fixed_cost", "Ulsan, Wonju, Daegu and Jeonju"),
        (3, 50, "freight", "Ulsan, Wonju, Daegu and Jeonju"),
    ],
)
def test_what_if_finds_the_plans_that_the_lesson_points_at(slider, percent, scale, sites):
    widget = model.WhatIf(EXAMPLE)
    widget.sliders[slider].value = percent / 100
    expected = ts.solve(EXAMPLE.scaled(**{scale: percent / 100}), method="highs").cost
    assert f"opens {sites}, and costs {expected:g}." in widget.view().caption
    widget.reset()
    widget.sliders[1].value = 0.5
    assert "capacity 19 against demand 20" in widget.view().caption


def test_doubling():
    assert "1,099,511,627,776 choices" in model.Doubling().view().caption
    assert [duration(s) for s in (0.5, 1, 7200, 2**40 / 1e6)] == [
        "under a second",
        "1 second",
        "2 hours",
        "13 days",
    ]


def test_all_three_greedy_rules_fail_as_the_lesson_says():
    drop, add, both = ([frozenset(map(str, sites)) for sites, _ in walk] for walk in walks(EXAMPLE).values())
    assert [list(map(cost, walk)) for walk in (drop, add, both)] == [
        [223, 205, 197],
        [249, 214, 205],
        [249, 214, 205, 197],
    ]
    assert drop[0] - drop[1] == {"Daejeon"} == {max(EXAMPLE.sites, key=lambda site: site.fixed_cost).name}
    assert cost(drop[1] - {"Wonju"}) == cost(drop[1] - {"Jeonju"}) == inf
    assert "Yeosu" in add[0] - BEST
    assert all(cost(both[-1] ^ {site.name}) > 197 for site in EXAMPLE.sites)


def test_drop_is_right_more_often_than_not_and_no_rule_always_is():
    marks = [word for word in texts(model.greedy_record()) if word in "✓✕"]
    misses = [marks[start : start + 40].count("✕") for start in (0, 40, 80)]
    assert misses[0] < 20
    assert min(misses) > 0


def test_exercise_answers():
    dearer = EXAMPLE.replace(warehouse_cost=[8, 32, 20, 10])
    without = min(cost(names) for names in choices(EXAMPLE) if "Daejeon" not in names)
    assert cost(frozenset(BEST), dearer) == without
    assert cost(frozenset({*BEST, "Wonju"})) == 203 < cost(frozenset({"Incheon", "Wonju", "Daejeon"}))
    answers = [model.exercise(number, EXAMPLE).answer for number in range(1, 6)]
    assert answers == [(1 + 3) * 5, 203, 15 * 8, 32, "It falls"]


def test_more_than_an_hour_is_not_called_an_hour():
    assert [duration(2**sites / 10**6) for sites in (31, 32, 33)] == ["36 minutes", "72 minutes", "2 hours"]
