"""Lesson 3's numbers and claims, against networkx's min-cost flow and hand arithmetic."""

import re
from itertools import product

import numpy as np
import pytest
from networkx_freight import freight
from varied import VARIED
from widget_hands import click, texts

import twostage as ts
from twostage.text import number
from twostage_course import prices
from twostage_course.exercise import read_number
from twostage_course.prices.market import crowded_sites, unit_of_flow

EXAMPLE = ts.examples.course()
BEST = ["Incheon", "Ulsan", "Daejeon", "Daegu"]


def nudge(widget, label, change):
    widget.what.label, widget.change.value = label, change
    return widget.view().caption


def test_the_collapsed_table():
    widget = prices.Collapse(EXAMPLE)
    assert (widget.stage.value, set(map(str, widget.sites))) == (1, set(BEST))
    widget.stage.value = 4
    assert [word for word in texts(widget) if word[:1].isdigit() and "×" in word] == [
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
    widget, least = prices.Rents(EXAMPLE), freight(EXAMPLE, BEST)
    bounds = {rents: widget.bound(np.array(rents)) for rents in product(range(6), repeat=2)}
    assert (bounds[0, 1], bounds[2, 0]) == (9 * 7 + 2 * 4 + 5 * 5 + 4 * 7 - 10, 101) == (114, 101)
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
    widget = prices.Nudge(EXAMPLE)
    assert "V = 6" in nudge(widget, "Busan's demand", 1)
    assert "holds at +1" in nudge(widget, "Daegu's capacity", 2)
    assert "holds at −3" in nudge(widget, "Daegu's capacity", -4)
    assert "capacity 19 against demand 20" in nudge(widget, "Daegu's capacity", -6)
    assert "cannot go below 0" in nudge(widget, "Andong's demand", -3)
    click(widget, "Ulsan")
    assert "154 → 154. Solving again gives 155.\n✕ This is a corner" in nudge(
        widget, "Daejeon's capacity", -1
    )


def test_exercise_answers():
    base = freight(EXAMPLE, BEST)
    assert base - freight(EXAMPLE.replace(capacity=[8, 15, 15, 5]), BEST) < 10
    assert freight(EXAMPLE, [*BEST, "Wonju"]) == base
    busan = base - freight(EXAMPLE.replace(demand=[9, 2, 4, 4]), BEST)
    answers = [prices.exercise(number, EXAMPLE).answer for number in range(1, 6)]
    assert answers == [5 + 5, busan, "Less than 10", 15 - 10, "It stays the same"]
    answers = [prices.exercise(label, EXAMPLE).answer for label in ("3.4", "3.6")]
    assert answers == [9 * 7 + 2 * 6 + 5 * 7 + 4 * 8 - 10 * 3, 8 - 6]


def test_the_worked_pass_of_the_least_prices():
    widget = prices.LeastPrices(EXAMPLE)
    assert widget.market.cost.tolist() == [[7, 7, 9, 8], [9, 3, 4, 6]]
    assert (widget.market.shipped > 0).tolist() == [[1, 0, 0, 1], [0, 1, 1, 1]]
    assert [(stage.price.tolist(), stage.rent.tolist()) for stage in widget.stages[1:]] == [
        ([7, 3, 4, 8], [0, 0]),
        ([7, 3, 4, 8], [0, 2]),
        ([7, 5, 6, 8], [0, 2]),
        ([7, 5, 6, 8], [0, 2]),
    ]
    assert widget.step.value == 0
    widget.step.value = 4
    assert f"135 − 20 = {freight(EXAMPLE, BEST)}" in texts(widget)[-1]


def test_the_lessons_reasons():
    """Busan's price is above its route's cost only while Daegu is full. The offer is rightly pruned."""
    roomy = EXAMPLE.replace(capacity=[8, 15, 15, 5])
    saved = [freight(e, BEST) - freight(e.replace(demand=[9, 2, 4, 4]), BEST) for e in (EXAMPLE, roomy)]
    assert saved == [6, 4]
    assert freight(roomy, BEST) + 80 + 12 >= 195 + 12 - 5 * 2 == 197


def test_with_no_crowded_warehouse_the_rents_offer_another_instance():
    widget = prices.Rents(EXAMPLE.replace(capacity=[np.inf] * 4))
    assert "every least rent is 0" in widget.view().caption
    widget.follow(EXAMPLE)
    assert [each.description for each in widget.sliders] == ["Rent U at Daejeon", "Rent U at Daegu"]


def slopes(instance, sites):
    """By networkx: the saving for each unit of more room at each open warehouse, and of less demand."""
    base, crumb = freight(instance, sites), 1e-3
    room = [
        instance.replace(capacity=instance.capacity + crumb * np.eye(len(instance.capacity))[j.index])
        for j in instance.warehouses
        if j in sites and any(i in sites and i.lanes[j.index] < np.inf for i in instance.plants)
    ]
    less = [instance.replace(demand=instance.demand - crumb * unit) for unit in np.eye(len(instance.demand))]
    return (np.array([(base - freight(each, sites)) / crumb for each in group]) for group in (room, less))


@pytest.mark.parametrize("instance", VARIED, ids=lambda instance: instance.name)
def test_shown_numbers_and_answers_on_any_instance(instance):
    collapse, nudge = prices.Collapse(instance), prices.Nudge(instance)
    collapse.stage.value = 4
    assert f"V(A, B) = {number(freight(instance, collapse.sites))}." in collapse.view().caption
    more = instance.capacity + nudge.change.value * np.eye(len(instance.capacity))[nudge.what.value.index]
    assert f"gives {number(freight(instance.replace(capacity=more), nudge.sites))}." in nudge.view().caption

    unit, price, room, bound, opening, rent = (prices.exercise(f"3.{n}", instance) for n in range(1, 7))
    on = rent.instance  # the instance itself, if it has a crowded warehouse
    sites, rents, passes = crowded_sites(on), prices.Rents(on), prices.LeastPrices(on)
    (u, v), base = slopes(on, sites), freight(on, sites)
    assert [*passes.stages[-1].rent, *passes.stages[-1].price] == pytest.approx([*u, *v], abs=1e-4)
    for slider, least in zip(rents.sliders, u, strict=True):
        slider.value = round(least / slider.step) * slider.step
    assert "they are the least" in rents.view().caption
    assert rent.answer == pytest.approx(u.max())
    (customer,) = re.findall(r"cheapest flow (.*) is served", price.question)
    assert price.answer == pytest.approx(v[on.customer_names.index(customer)])
    dearest, added = rents.market.warehouses[int(rents.market.rent.argmax())], 5 * unit_of_flow(on)
    at = np.eye(len(on.capacity))[dearest.index]
    saved = base - freight(on.replace(capacity=on.capacity + added * at), sites)
    assert room.answer.startswith("Exactly" if saved == pytest.approx(added * u.max()) else "Less")
    charge = read_number(re.search(r"rent of (\S+) there", bound.question)[1])
    relaxed = on.replace(capacity=[np.inf] * len(at), outbound_cost=on.outbound_cost + charge * at[:, None])
    assert bound.answer == pytest.approx(freight(relaxed, sites) - charge * dearest.capacity)
    assert bound.answer <= base + 1e-6
    pairs = [map(read_number, pair) for pair in re.findall(r"V = (\S+), C = (\S+?)[;.]\s", opening.question)]
    assert (opening.answer == "It falls") == any(c is not None and v > c for v, c in pairs)
    closed, offers, out = re.search(
        r"but (.*) is open.*? costs (.*)\. From .* costs (\S+)\. What", unit.question
    ).groups()
    supply = [read_number(c) for c, i in re.findall(r"(\S+) from (.*?)(?:, | and |$)", offers) if i != closed]
    assert unit.answer == pytest.approx(min(supply) + read_number(out), abs=1e-3)
