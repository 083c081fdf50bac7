import random

import pytest
from test_every_lesson import check_view

import twostage as ts
from twostage.algorithm.rules import paper_branching
from twostage.step import Dropped, OmegaTest, OpenTest, T1Solved
from twostage.views.network import site_key
from twostage_course import tree
from twostage_course.exercise import Exercise
from twostage_course.tree.race import SETTINGS

EXAMPLE = ts.examples.course()


def play(game, pick_node, pick_site):
    while asks := game.position.asks:
        if asks == "node":
            game.click(f"node-{pick_node(game.position.waiting).number}")
        elif asks == "call":
            game.call("drop" if isinstance(game.position.verdict, Dropped) else "keep")
        else:
            game.click(site_key(pick_site(game.position.verdict)))
        check_view(game, f"{len(game.moves)} moves")
    return game.position.steps[-1].result


def test_playing_like_the_paper_gives_the_papers_tree_and_full_marks():
    game = tree.BeTheSolver(EXAMPLE)
    result = play(
        game, lambda nodes: min(nodes, key=lambda node: (node.bound, -node.number)), paper_branching
    )
    assert (result.cost, result.nodes, game.wrong_calls) == (195, 15, 0)
    assert {agrees for _, agrees in game.moves} == {True, None}


def test_the_papers_node_count_can_be_beaten():
    assert play(tree.BeTheSolver(EXAMPLE), lambda nodes: nodes[-1], paper_branching).nodes < 15


def test_any_free_choices_reach_the_optimum():
    pick = random.Random(1).choice
    assert play(tree.BeTheSolver(EXAMPLE), pick, lambda choice: pick(choice.undecided)).cost == 195


def test_a_wrong_call_is_explained_and_not_made_and_a_move_can_be_undone():
    game = tree.BeTheSolver(EXAMPLE)
    game.drop.click()
    assert "holds one that costs 195" in game.canvas.view["caption"]
    assert (game.moves, game.wrong_calls) == ([], 1)
    game.keep.click()
    assert game.position.asks == "site"
    game.back.click()
    assert game.position.asks == "call"
    game.keep.click()
    game.click("warehouse-1")
    assert "The paper would pick Ulsan" in game.feedback


def test_node_8_is_the_first_with_a_feasible_t1_and_both_reductions_act_in_it():
    steps = list(ts.steps(EXAMPLE))
    assert next(step.node.number for step in steps if isinstance(step, T1Solved) and step.flow) == 8
    inside = [step for step in steps if step.node.number == 8]
    assert any(isinstance(step, OmegaTest) and step.closed for step in inside)
    assert any(isinstance(step, OpenTest) and step.opened for step in inside)


def test_every_setting_of_the_race_ends_at_the_optimum():
    race = tree.Race(EXAMPLE)
    for name, options in SETTINGS.items():
        race.right.value = name
        nodes = ts.solve(EXAMPLE, **options).nodes
        assert f"{name}: found 195 after" in race.view().caption
        assert f"proved it after {nodes}," in race.view().caption.splitlines()[1]
    race.turn.value = 1
    assert race.view().caption.startswith(
        "The paper's method: after 1 node, the optimum lies between 169.75 and 231."
    )


def test_the_answers():
    answers = [tree.exercise(which, EXAMPLE).answer for which in range(1, 6)]
    assert answers == ["Drop it", 195 - 177.5, 2**5, 15 - 4, "The same cost, from a larger tree"]


@pytest.mark.parametrize(
    ("answer", "typed", "start"),
    [
        (1250, "1,250", "✓"),
        (17.5, "17,5", "✓"),
        (17.5, " 35/2 ", "✓"),
        (-3, "−3", "✓"),
        (10 / 3, "3.3", "✓"),
        (4, "4.04", "✕ Not yet: 4.04 is too high"),
        (4, "1/0", "“1/0” is not a number"),
        (4, "nan", "“nan” is not a number"),
        (4, "<b>", "“<b>” is not a number"),
    ],
)
def test_an_exercise_reads_numbers_as_students_type_them(answer, typed, start):
    exercise = Exercise("1", "?", answer, hint="", solution="")
    exercise.entry.value = typed
    assert exercise.canvas.view["caption"].startswith(start)
