import itertools

import networkx
import pytest

import twostage as ts
from twostage.step import Dropped, OmegaTest, OpenTest
from twostage.views import recording
from twostage.views.lecture import record_lecture, start_recording
from twostage.views.scene import Area, Hotspot, overlap
from twostage.views.tree import Tree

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


def test_the_walkthrough_refuses_what_it_cannot_show():
    with pytest.raises(ts.InputError, match="'lp', 'lagrangian' and 'auto', not 'highs'"):
        ts.walkthrough(EXAMPLE, "highs")
    with pytest.raises(ts.InputError, match="no option 'lb3'"):
        ts.walkthrough(EXAMPLE, lb3=False)


def test_the_walkthrough_gives_its_result_and_its_tree():
    widget = ts.walkthrough(EXAMPLE, selection="last_in", lb2=False)
    assert widget.result.cost == 195
    assert len(widget.to_networkx()) == ts.solve(EXAMPLE, selection="last_in", lb2=False).nodes


def test_a_slider_that_makes_the_data_invalid_says_so_and_recovers():
    widget = ts.walkthrough(EXAMPLE.replace(plant_cost=[15, 15, 1e15]))
    fixed_costs, player = widget.children[0].children[2], widget.children[2]
    fixed_costs.value = 2
    assert "plant_cost for plant 'Yeosu'" in player.tape["batch"]["error"]
    fixed_costs.value = 1
    assert player.tape["batch"]["frames"][-1][1].startswith("No plan costs less than 195")
