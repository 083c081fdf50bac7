"""Lesson 2's numbers and claims, against networkx's min-cost flow and hand arithmetic."""

from itertools import pairwise, product

import numpy as np
import pytest
from networkx_freight import freight
from test_every_lesson import check_view
from widget_hands import click, texts

import twostage as ts
from twostage.algorithm.kilter_steps import HUB, FlowChanged, PriceChanged
from twostage_course import prices
from twostage_course.prices.kilter import logged

EXAMPLE = ts.examples.course()
BEST = ["Incheon", "Ulsan", "Daejeon", "Daegu"]


def nudge(widget, label, change):
    widget.what.label, widget.change.value = label, change
    return widget.view().caption


def test_the_collapsed_table():
    widget = prices.Collapse(EXAMPLE, BEST)
    widget.stage.value = 4
    assert [word for word in texts(widget) if word[0].isdigit() and "×" in word] == [
        "9 × 7",
        "1 × 8",
        "2 × 3",
        "5 × 4",
        "3 × 6",
    ]
    assert f"V(A, B) = {freight(EXAMPLE, BEST)}." in widget.view().caption
    widget.stage.value = 3
    click(widget, "Ulsan")
    assert {"3 + 6 = 9", "6 + 8 = 14", "6 + 2 = 8"} <= set(texts(widget))


def test_any_rents_give_a_lower_bound_and_one_pair_reaches_the_freight():
    widget, least = prices.Rents(EXAMPLE, BEST), freight(EXAMPLE, BEST)
    bounds = {rents: widget.bound(np.array(rents)) for rents in product(range(6), repeat=2)}
    assert bounds[0, 0] == 9 * 7 + 2 * 3 + 5 * 4 + 4 * 6
    assert {rents: bound for rents, bound in bounds.items() if bound >= least} == {(0, 2): least}
    assert "Too many want Daegu" in widget.view().caption
    widget.sliders[1].value = 2
    assert "they are the least" in widget.view().caption
    widget.sliders[1].value = 3
    assert "empty at Daegu" in widget.view().caption


def test_every_rent_from_0_to_8_is_right_in_the_degenerate_case():
    widget = prices.Rents(ts.examples.two_prices(), ["P0", "W0", "W1"], highest=10)
    assert [widget.bound(np.array([rent, 0])) for rent in range(10)] == [5] * 9 + [0]
    widget.sliders[0].value = 8
    assert "lower rents do too" in widget.view().caption


@pytest.mark.parametrize("names", [BEST, ["Incheon", "Daejeon", "Daegu"], ["Incheon", "Daejeon", "Jeonju"]])
def test_least_prices_are_the_slopes_for_more_room_and_less_demand(names):
    widget, base = prices.Nudge(EXAMPLE, names), freight(EXAMPLE, names)
    room = EXAMPLE.capacity * [j.name in names for j in EXAMPLE.warehouses]
    for unit, j, k in zip(np.eye(4), EXAMPLE.warehouse_names, EXAMPLE.customer_names, strict=True):
        more = freight(EXAMPLE.replace(capacity=room + unit), [*names, j])
        assert f"U = {base - more} predicts freight {base} → {more}. Solving again gives {more}.\n✓" in nudge(
            widget, f"{j}'s capacity", 1
        )
        less = freight(EXAMPLE.replace(demand=EXAMPLE.demand - unit), names)
        assert f"V = {base - less} predicts freight {base} → {less}. Solving again gives {less}.\n✓" in nudge(
            widget, f"{k}'s demand", -1
        )


def test_nudges_that_the_price_does_not_predict():
    widget = prices.Nudge(EXAMPLE, BEST)
    assert "V = 6" in nudge(widget, "Busan's demand", 1)
    assert "holds as far as +1" in nudge(widget, "Daegu's capacity", 2)
    assert "holds as far as −3" in nudge(widget, "Daegu's capacity", -4)
    assert "capacity 19 against demand 20" in nudge(widget, "Daegu's capacity", -6)
    assert "cannot go below 0" in nudge(widget, "Andong's demand", -3)
    click(widget, "Ulsan")
    assert "154 → 154. Solving again gives 155.\n✕ This is a corner" in nudge(
        widget, "Daejeon's capacity", -1
    )


@pytest.mark.parametrize(
    ("flow", "price", "fine"), [(1, 9, False), (5, 9, True), (1, 6, True), (1, 5, False), (0, 5, True)]
)
def test_one_arc(flow, price, fine):
    widget = prices.OneArc(EXAMPLE, "Daegu", "Busan")
    widget.flow.value, widget.prices[1].value = flow, price
    assert ("✓ in kilter" in widget.view().caption) == fine


def test_the_cold_start_goes_as_the_lesson_tells():
    flow, steps = logged(EXAMPLE, frozenset(map(EXAMPLE.site, BEST)))
    first = next(step for step in steps if isinstance(step, FlowChanged))
    assert (first.name(first.point), first.prices[first.point]) == ("Seoul", 7)
    last = [step for step in steps if isinstance(step, PriceChanged)][-1]
    assert (last.name(last.point), last.change, last.arcs[2].flow) == ("Gwangju", 2, 10)
    assert not any(step.arcs[2].kilter_number for step in steps)  # φ → Daegu
    for before, after in pairwise(steps):
        assert all(b.kilter_number <= a.kilter_number for a, b in zip(before.arcs, after.arcs, strict=True))
    assert sum(arc.flow * arc.cost for arc in steps[-1].arcs) == flow.value == freight(EXAMPLE, BEST)


def test_the_warm_starts_go_as_the_lesson_tells():
    widget = prices.OutOfKilter(EXAMPLE, BEST[1:], warm=True)
    assert set(widget.solves) == {
        "open Incheon",
        "open Jeonju",
        "close Ulsan",
        "close Daejeon",
        "close Daegu",
    }
    for name, (flow, _) in widget.solves.items():
        assert flow.value == freight(EXAMPLE, set(BEST[1:]) ^ {name.split()[1]})
    cycles = [step.cycle for step in widget.solves["open Jeonju"][1] if isinstance(step, FlowChanged)]
    assert cycles == [(HUB, 3, 7, 1, HUB)]  # Jeonju, Gwangju, Daejeon
    widget.step.value = widget.step.max
    assert "S is not the least V at Seoul" in widget.view().caption
    assert texts(widget)[texts(widget).index("least V") + 1 :][:3] == ["Seoul", "10", "7"]


@pytest.mark.parametrize(("names", "warm"), [(BEST, False), (BEST[1:], True)])
def test_every_step_is_legible(names, warm):
    widget = prices.OutOfKilter(EXAMPLE, names, warm)
    for change in widget.solves:
        widget.change.value = change
        for step in range(widget.step.max + 1):
            widget.step.value = step
            assert check_view(widget, f"{change} step {step}") <= 390


def test_a_warm_start_saves_most_of_the_steps():
    widget = prices.WarmAndCold(EXAMPLE, BEST)
    for tally in widget.tallies.values():
        cold, warm = (sum(both[side].total() for both in tally.values()) for side in (0, 1))
        assert 0 < warm < cold / 2
    for name, (_, warm) in widget.tallies["the example"].items():
        if not warm:
            assert freight(EXAMPLE, set(BEST) ^ {name.split()[1]}) == freight(EXAMPLE, BEST)


def test_exercise_answers():
    base = freight(EXAMPLE, BEST)
    assert base - freight(EXAMPLE.replace(capacity=[8, 15, 15, 5]), BEST) < 10
    assert freight(EXAMPLE, [*BEST, "Wonju"]) == base
    busan = base - freight(EXAMPLE.replace(demand=[9, 2, 4, 4]), BEST)
    answers = [prices.exercise(number, EXAMPLE).answer for number in range(1, 6)]
    assert answers == [5 + 5, busan, "Less than 10", 15 - 10, "It stays the same"]


def test_no_steps_means_no_saving_for_a_warehouse_but_not_for_a_plant():
    sites = frozenset(map(EXAMPLE.site, ["Yeosu", "Daejeon", "Daegu"]))
    start, saved = logged(EXAMPLE, sites)[0], {}
    for site in set(EXAMPLE.sites) - sites:
        if not logged(EXAMPLE, sites | {site}, start)[1]:
            saved[site.name] = start.value - freight(EXAMPLE, [each.name for each in sites | {site}])
    assert saved == {"Wonju": 0, "Ulsan": 10 * (5 - 1)}  # Daegu was full already, and stays so
