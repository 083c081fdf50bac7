"""Lesson 4's numbers and claims, against networkx, the reference nodes and hand arithmetic."""

import itertools
import re

import pytest
from algorithm.awkward import all_costs, cheapest
from reference_data import NODES as REFERENCE
from test_every_lesson import check_view
from widget_hands import click, texts

import twostage as ts
from twostage.algorithm.reductions import omega_lagrangian
from twostage.algorithm.transport import transport
from twostage.node import make_node
from twostage.views.scene import Box, Line
from twostage_course import nodes
from twostage_course.nodes.bounds import itemised
from twostage_course.nodes.compose import NODES

EXAMPLE = ts.examples.course()
INCHEON, ULSAN, YEOSU, WONJU, DAEJEON, DAEGU, JEONJU = EXAMPLE.sites


@pytest.fixture(scope="module")
def costs():
    return all_costs(EXAMPLE)


def node_of(instance, states):
    pairs = list(zip(instance.sites, states, strict=True))
    return make_node(instance, *([site for site, state in pairs if state == mark] for mark in "10"))


def test_a_click_goes_from_undecided_to_open_to_closed(costs):
    lab = nodes.Compose(EXAMPLE)
    assert "16 feasible plans, and its true optimum is 195" in lab.view().caption
    for state in ("open", "closed", "undecided"):
        caption = click(lab, INCHEON)
        assert (lab.node.state(INCHEON), lab.preset.value) == (state, "Your own")
        assert f"optimum is {cheapest(costs, lab.node.open, lab.node.closed):g}." in caption


def test_node_8_is_the_solvers():
    taken = [step.node for step in ts.steps(EXAMPLE) if isinstance(step, ts.step.NodeTaken)]
    node = next(node for node in taken if node.number == 8)
    assert ([site.name for site in node.open], list(node.closed)) == NODES["Node 8 of the tree"]


@pytest.mark.parametrize(
    "kind", ["Compose", "PlantOmega", "WarehouseOmega", "ReductionOne", "ReductionTwo", "Bounds"]
)
def test_infeasible_nodes_say_what_is_missing(kind):
    lab = getattr(nodes, kind)(EXAMPLE)
    lab.preset.value = "Short of capacity"
    assert re.search("T₁ is infeasible: capacity 15 against demand 20.* no Ω", lab.view().caption)
    lab.preset.value = "No plan at all"
    assert "capacity 13 against demand 20. The node holds no plan" in lab.view().caption


def test_the_plants_knapsack():
    lab = nodes.PlantOmega(EXAMPLE)
    assert f"Ω = {8 * (9 - 4) + 12 * (6 - 3)}," in lab.view().caption and "12 of 15" in texts(lab)
    lab.units.value = 10
    assert f"area is {8 * 5 + 2 * 3}." in lab.view().caption and "2 of 15" in texts(lab)
    assert f"Ω = {15 * 3}," in click(lab, WONJU, WONJU)


def test_only_the_exact_omega_closes_wonju(costs):
    lab = nodes.WarehouseOmega(EXAMPLE)
    lab.warehouse.value = WONJU
    today = frozenset([INCHEON, DAEJEON, JEONJU])  # Incheon is also Wonju's cheapest plant
    assert costs[today] - costs[today | {WONJU}] + WONJU.fixed_cost == 3
    assert re.search(f"= 3, .* Ω = {8 * (11 - 8)}, .* Only the Lagrangian", lab.view().caption)


def test_prices_from_after_undercount(costs):
    after = transport(EXAMPLE, [ULSAN], [DAEJEON, JEONJU, DAEGU]).least_duals()[1]
    today = frozenset([ULSAN, DAEJEON, JEONJU])
    real = costs[today] - costs[today | {DAEGU}] + DAEGU.fixed_cost
    assert omega_lagrangian(after, EXAMPLE.demand, DAEGU, 1) < real


def test_reduction_1_tests_warehouses_first():
    lab = nodes.ReductionOne(EXAMPLE)
    assert re.match("Close Yeosu.* Ω = 0,.* was 5 .* 4 of the node's 16", lab.view().caption)
    lab.kind.value = "lagrangian"  # Jeonju escapes, and Yeosu undercuts Ulsan there by 1 on 5 units
    assert re.match("Close Yeosu.* Ω = 5,.* 8 of the node's 16", lab.view().caption)


@pytest.mark.parametrize(
    ("best", "words"),
    [
        (202, "it opens no site."),
        (201, "it opens Incheon."),
        (165, "it opens Incheon."),
        (164, "it opens Incheon and Wonju."),
        (157, "drops the whole node"),
    ],
)
def test_reduction_2_as_the_best_cost_falls(best, words):
    lab = nodes.ReductionTwo(EXAMPLE)  # LB₂ = 65 + 145 − (60 − 15) − (16 − 8) = 157
    lab.best.value = best
    assert words in lab.view().caption


def test_lb1_would_drop_node_8_before_wonju_is_opened():
    shares = 10 * 15 / 20  # CP′ ships as the best plan does, and Incheon sends 10 of a possible 20
    assert itemised(nodes.ReductionTwo(EXAMPLE).node)["LB₁"][0] == 65 + 115 + shares == 187.5


def test_the_mark_of_the_best_cost_is_drawn_over_each_bar():
    shapes = nodes.ReductionTwo(EXAMPLE).view().scene.shapes
    bars = [at for at, shape in enumerate(shapes) if isinstance(shape, Box) and shape.fill == "orange"]
    assert len(bars) == 4 and all(isinstance(shapes[at + 1], Line) for at in bars)


def test_bounds_match_the_reference():
    for case in REFERENCE:
        found = itemised(node_of(case["instance"], case["plants"] + case["warehouses"]))
        assert [found[name][0] for name in ("LB₁", "LB₂", "UB₁")] == pytest.approx(
            [case["LB1"], case["LB2"], case["UB1"]]
        )


def test_in_every_node_the_terms_add_up_and_the_bounds_enclose_the_optimum(costs):
    lab = nodes.Bounds(EXAMPLE)
    for count, states in enumerate(itertools.product("?10", repeat=7)):
        node = node_of(EXAMPLE, states)
        true, found = cheapest(costs, node.open, node.closed), itemised(node)
        assert bool(found) == (true < float("inf"))
        for name, (value, terms) in found.items():
            assert sum(amount for _, amount in terms) == pytest.approx(value)
            assert value <= true + 1e-9 if "LB" in name else value >= true - 1e-9
            assert node.undecided or value == true
        if count % 23 == 0:
            lab.node = node
            lab.settle()
            check_view(lab, states)


def test_each_lower_bound_wins_somewhere():
    lab = nodes.Bounds(EXAMPLE)
    assert "LB₁ is the better lower" in lab.view().caption and "Ulsan: 7/10 of 15" in texts(lab)
    lab.bound.value = "LB₂"
    assert f"Ulsan: (Ω {10 * (6 - 1)} − cost 15)⁺" in texts(lab)  # all on the lane to Daegu
    lab.preset.value = "LB₂ wins"
    assert "LB₂ is the better lower" in lab.view().caption and "Daejeon: (Ω 19 − cost 30)⁺" in texts(lab)
    lab.bound.value = "LB₁"
    assert any(re.fullmatch("Daejeon: [1-5]/15 of 30", text) for text in texts(lab))


def test_what_the_parts_are_worth():
    counts = [int(text.replace(",", "")) for text in texts(nodes.worth(EXAMPLE)) if text[0].isdigit()]
    example, tight, ample = ([n / counts[at] for n in counts[at : at + 5]] for at in (0, 5, 10))
    assert tight[3] < 1.1 and ample[3] > 1.4
    for _, no_first, no_second, no_omega, no_lb1 in (example, tight, ample):
        assert max(no_first, no_second) < 1.15 and no_lb1 > no_omega


def test_answers():
    lb2 = 15 + 8 + 30 + 219 - (74 - 20) - (17 - 10) - (60 - 15)
    answers = [nodes.exercise(number, EXAMPLE).answer for number in range(1, 6)]
    assert answers == [20 * 3, 8 * 15 / 20, lb2, lb2 + 74 - 20, "LB₁ and UB₂"]
