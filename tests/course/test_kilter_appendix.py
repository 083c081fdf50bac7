"""The appendix's numbers and claims, against networkx's min-cost flow and hand arithmetic."""

import re
from itertools import pairwise
from math import inf

import pytest
from driving import check_view
from networkx_freight import freight
from varied import VARIED
from widget_hands import texts

import twostage as ts
from twostage.algorithm.kilter_steps import HUB, FlowChanged, PriceChanged
from twostage.text import number
from twostage_course import prices
from twostage_course.exercise import read_number
from twostage_course.prices.kilter import logged

EXAMPLE = ts.examples.course()
BEST = ["Incheon", "Ulsan", "Daejeon", "Daegu"]


@pytest.mark.parametrize(
    ("flow", "price", "fine"), [(1, 9, False), (5, 9, True), (1, 6, True), (1, 5, False), (0, 5, True)]
)
def test_one_arc(flow, price, fine):
    widget = prices.OneArc(EXAMPLE)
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
    widget = prices.OutOfKilter(EXAMPLE, warm=True)
    assert set(map(str, widget.sites)) == set(BEST[1:])
    assert set(widget.solves) == {
        "open plant Incheon",
        "open warehouse Jeonju",
        "close plant Ulsan",
        "close warehouse Daejeon",
        "close warehouse Daegu",
    }
    for name, (flow, _) in widget.solves.items():
        assert flow.value == freight(EXAMPLE, set(BEST[1:]) ^ {name.split()[-1]})
    cycles = [
        step.cycle for step in widget.solves["open warehouse Jeonju"][1] if isinstance(step, FlowChanged)
    ]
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
    widget = prices.WarmAndCold(EXAMPLE)
    for index in (2, 1, 0):
        widget.network.index = index
        tally = widget.tally()
        cold, warm = (sum(both[side].total() for both in tally.values()) for side in (0, 1))
        assert 0 < warm < cold / 2
    for name, (_, warm) in tally.items():
        if not warm:
            assert freight(EXAMPLE, set(BEST) ^ {name.split()[-1]}) == freight(EXAMPLE, BEST)


def test_no_steps_means_no_saving_for_a_warehouse_but_not_for_a_plant():
    sites = frozenset(map(EXAMPLE.site, ["Yeosu", "Daejeon", "Daegu"]))
    start, saved = logged(EXAMPLE, sites)[0], {}
    for site in set(EXAMPLE.sites) - sites:
        if not logged(EXAMPLE, sites | {site}, start)[1]:
            saved[site.name] = start.value - freight(EXAMPLE, [each.name for each in sites | {site}])
    assert saved == {"Wonju": 0, "Ulsan": 10 * (5 - 1)}  # Daegu was full already, and stays so


def test_the_lanes_upper_bound_is_why_seouls_price_stays_high():
    steps = prices.OutOfKilter(EXAMPLE, warm=True).solves["open plant Incheon"][1]
    lane = next(arc for arc in steps[-1].arcs if arc[:2] == (1, 4))  # Daejeon to Seoul
    assert (lane.flow, lane.reduced_cost, lane.kilter_number) == (lane.upper, 7 - 10, 0)
    assert lane._replace(upper=10).kilter_number == 1


def test_an_unknown_place_is_refused():
    with pytest.raises(ts.InputError, match="'Paris' is not one of Seoul"):
        prices.OneArc(EXAMPLE, "Daegu", "Paris")


def numbers(pattern, exercise):
    return [
        [read_number(n) for n in found]
        for found in re.findall(pattern.replace("#", r"([\d,.]*\d)"), exercise.question)
    ]


@pytest.mark.parametrize("instance", VARIED[:20], ids=lambda instance: instance.name)
def test_shown_numbers_and_answers_on_any_instance(instance):
    arc = prices.OneArc(instance)
    arc.prices[1].value = round((arc.prices[0].value + arc.cost) / arc.prices[1].step) * arc.prices[1].step
    assert "It breaks even" in arc.view().caption
    for warm in (False, True):
        widget = prices.OutOfKilter(instance, warm=warm)
        flipped = {site for site in instance.sites if widget.change.value.endswith(f"{site.kind} {site}")}
        least, steps = freight(instance, widget.sites ^ flipped), widget.solves[widget.change.value][1]
        widget.step.value = widget.step.max
        assert (
            f"freight is {number(least)}." if least < inf else "no feasible flow"
        ) in widget.view().caption
        if least < inf:  # the proof in section 2
            assert sum(a.flow * a.reduced_cost for a in steps[-1].arcs if a.flow) == pytest.approx(least)

    reduced, out, first, cycle = (prices.exercise(f"A.{n}", instance) for n in range(1, 5))
    ((cost, buy, sell),) = numbers(r"costs #\. The price S is # at its start and # at", reduced)
    ((flow, upper),) = numbers("carries #, with bounds 0 and #", out)
    routes = map(sum, numbers("sⱼ = # and c² = #", first))
    ways = re.findall("(forwards|backwards) along", cycle.question)
    arcs = zip(ways, numbers("carries # of at most #", cycle), strict=True)
    amount = min(most - has if way == "forwards" else has for way, (has, most) in arcs)
    expected = [buy + cost - sell, upper - flow, min(routes), amount]
    assert [each.answer for each in (reduced, out, first, cycle)] == pytest.approx(expected, abs=1e-3)
