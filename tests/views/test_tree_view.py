import itertools
import json
import re

import networkx
import pytest

import twostage as ts
from twostage.step import Dropped, NewBest, NodeTaken, OmegaTest, OpenTest
from twostage.views import recording
from twostage.views.gauges import CHARTS, flow_chart, stage_of
from twostage.views.lecture import record_lecture, start_recording
from twostage.views.scene import Area, Hotspot, Text, overlap
from twostage.views.tree import KEY, Mark, Tree

EXAMPLE = ts.examples.course()


def test_the_course_example_shows_both_reductions_and_every_reason_in_15_nodes():
    steps = list(ts.steps(EXAMPLE))
    assert steps[-1].result.nodes == 15
    reasons = {step.reason for step in steps if isinstance(step, Dropped)}
    assert reasons == {"infeasible", "bound", "overtaken", "solved"}
    assert {step.site.kind for step in steps if isinstance(step, OmegaTest) and step.closed} == {
        "plant",
        "warehouse",
    }
    assert any(isinstance(step, OpenTest) and step.opened for step in steps)


def test_the_other_examples_teach_what_their_names_say():
    assert "capacity 90 against demand 100" in ts.solve(ts.examples.short_of_capacity()).message
    assert ts.solve(ts.examples.missing_hat()).cost == 5 + 5 + 10 * 3
    assert ts.solve(ts.examples.part_of_a_warehouse()).cost == 8 + 1 + 4 * 1
    assert ts.solve(ts.examples.two_prices()).outbound.tolist() == [[5], [0]]


@pytest.mark.parametrize("seed", range(5))
def test_the_graph_is_the_search_tree_and_no_two_nodes_touch(seed):
    instance = ts.generate(3, 5, 6, seed=seed)
    steps = list(ts.steps(instance))
    tree = Tree(instance, steps)
    graph = tree.to_networkx()
    assert networkx.is_arborescence(graph)
    assert len(graph) == steps[-1].result.nodes
    assert all(graph.nodes[a]["bound"] <= graph.nodes[b]["bound"] for a, b in graph.edges)
    boxes = [
        shape.area
        for shape in tree.draw(Area(0, 0, 9000, 2000), clickable=graph)
        if isinstance(shape, Hotspot)
    ]
    assert len(boxes) == len(graph)
    assert not any(overlap(a, b) for a, b in itertools.combinations(boxes, 2))


def test_the_networks_graph_carries_the_plan():
    graph = ts.solve(EXAMPLE).to_networkx()
    fixed = sum(data["fixed_cost"] for _, data in graph.nodes(data=True) if data.get("open"))
    assert fixed + sum(data["flow"] * data["cost"] for *_, data in graph.edges(data=True)) == 195
    sparse = EXAMPLE.replace(inbound_cost=[[1, None, None, None]] * 3).to_networkx()
    assert sparse.number_of_edges() == 3 + 16
    assert sparse.nodes["warehouse", "Daegu"]["capacity"] == 10


def test_batches_of_any_size_add_up_to_the_same_recording():
    whole, piecemeal = start_recording(EXAMPLE, "paper").batch(), start_recording(EXAMPLE, "paper")
    batches = [piecemeal.batch(steps=7) for _ in range(12)]
    for key in ("frames", "shapes", "layers"):
        assert [item for batch in batches for item in batch[key]] == whole[key]
    assert [batch["done"] for batch in batches] == [False] * 10 + [True] * 2


def test_past_the_limit_drawing_stops_and_says_so_while_the_solver_finishes(monkeypatch):
    monkeypatch.setattr(recording, "MOST_NODES", 6)
    tape = start_recording(EXAMPLE, "paper")
    assert "The solver goes on" in tape.batch(steps=40)["notice"]
    last = tape.batch()
    assert [frame[1] for frame in last["frames"]] == ["No plan costs less than 195: proved in 15 nodes."]
    assert last["notice"] == "Drawing stopped at 6 nodes."
    assert len(tape.tree.marks) == 7


def test_ctrl_c_while_recording_still_gives_a_page_and_a_plan():
    def interrupt(choice):
        raise KeyboardInterrupt

    page, result = record_lecture(EXAMPLE, branching=interrupt)
    assert (result.status, result.cost, result.lower_bound) == ("stopped", 231, pytest.approx(169.75))
    assert "Take node 0" in page
    assert ">The best plan\\u003c" not in page  # it is only the best so far


@pytest.mark.parametrize("instance", [EXAMPLE, ts.examples.ample_capacity(), EXAMPLE.scaled(demand=0.45)])
def test_a_box_lists_its_reductions_and_its_bound_holds_for_the_plans_that_they_leave(instance):
    steps = list(ts.steps(instance))
    tree, too_high = Tree(instance, steps), []
    for node in (step.node for step in steps if isinstance(step, NodeTaken)):
        mark = tree.marks[node.number]
        lines = [
            shape.text for shape in tree.glyph(mark) if isinstance(shape, Text) and shape.text[0] in "✓✕"
        ]
        tests = [
            step
            for step in steps
            if isinstance(step, OmegaTest | OpenTest) and step.node.number == node.number
        ]
        assert lines == [
            f"{'✓' if isinstance(step, OpenTest) else '✕'} {step.site}"
            for step in tests
            if getattr(step, "opened", False) or getattr(step, "closed", False)
        ]
        shown = {instance.site(line[2:]): line[0] == "✓" for line in lines}
        assert mark.bound <= ts.solve(instance, "enumeration", force=node.decisions | shown).cost + 1e-9
        too_high.append(mark.bound > ts.solve(instance, "enumeration", force=node.decisions).cost + 1e-9)
    assert any(too_high) or instance.total_demand != 9  # without those lines, a box here would be false
    assert KEY in [shape.text for shape in tree.draw(Area(0, 0, 900, 600)) if isinstance(shape, Text)]


def test_a_box_with_many_reductions_names_the_openings_and_counts_the_rest():
    mark = Mark(1, decided=(*((f"W{n}", False) for n in range(7)), ("P", True)))
    texts = [shape.text for shape in Tree(EXAMPLE).glyph(mark) if isinstance(shape, Text)]
    assert texts[2:7] == ["✓ P", "✕ W0", "✕ W1", "✕ W2", "+4 ✕"]


@pytest.mark.parametrize("method", ["plain", "lp"])
def test_the_textbook_methods_are_shown_without_the_papers_symbols(method):
    options = {"heuristic": lambda node: node.open + node.undecided} if method == "plain" else {}
    tape = start_recording(EXAMPLE, method, flow_chart=True, **options)
    shown = json.dumps([tape.batch(), tape.setup()], ensure_ascii=False)
    assert not re.findall(r"Z̄|Ω|[₀₁₂′]|\b[fgWD] ?= ?\d|\b[LU]B\b", shown)
    words = ["integral", "0.6 open", "bound ≥ best"] if method == "lp" else ["solved", "the plan tried"]
    assert all(f"{word}</text>" in shown for word in words)


@pytest.mark.parametrize("method", CHARTS)
def test_each_box_of_a_methods_flow_chart_lights_up_in_some_step(method):
    stages, lit = [""], set()
    for step in ts.steps(EXAMPLE, method):
        stages.append(stage_of(step, stages[-1]))
        assert (stages[-1] == "best") >= isinstance(step, NewBest)
    for stage in set(stages) - {""}:
        (box,) = [
            shape for shape in flow_chart(880, stage, method) if getattr(shape, "fill", "") == "orange-soft"
        ]
        lit.add(box)
    assert len(lit) == len(CHARTS[method].stages) + 2  # and those for a new best plan and for pruning


def test_auto_records_with_a_method_that_has_a_tree():
    assert record_lecture(EXAMPLE, "auto")[1].method == "paper"
    limited = EXAMPLE.replace(max_warehouses=2)
    page, result = record_lecture(limited, "auto")
    assert (result.method, result.cost) == ("lp", ts.solve(limited, "highs").cost)
    assert "Warehouses: at most 2" in page


@pytest.mark.parametrize("instance, said", [(ts.examples.two_prices(), True), (ts.examples.course(), False)])
def test_a_tree_without_a_star_says_where_the_best_plan_came_from(instance, said):
    assert ("found before node 0" in repr(ts.walkthrough(instance))) == said
