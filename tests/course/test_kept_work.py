"""A student's answers are kept, belong to their question, and survive whatever happens to the file."""

import json
import os
import subprocess
import sys

import pytest
from widget_hands import click

import twostage as ts
from twostage_course import Progress, kept
from twostage_course.exercise import Posed, Question
from twostage_course.following import NoCase
from twostage_course.kept import Kept, fingerprint
from twostage_course.model import ChooseSites
from twostage_course.variations import variation

COURSE = ts.examples.course()
VERSION_1 = """{"format": "twostage-work", "version": 1,
"work": {"Exercise 1.1, 91a28fe042": {"round": 2, "solved": true,
"answers": {"b638f4ce6a": "16"}}}}"""


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch):
    monkeypatch.setenv("TWOSTAGE_WORK", str(tmp_path))
    monkeypatch.setattr(kept, "_told", {})
    return tmp_path / "my-work.json"


def total_demand(instance, words="What is total demand?"):
    return Question(words, sum(instance.demand.tolist()), "Add.", "The sum.")


def exercise(label="1.1", instance=COURSE, pose=total_demand):
    return Posed(label, pose, instance)


def test_an_answer_comes_back_with_its_verdict_and_only_against_its_own_question(file):
    exercise()
    assert os.listdir(file.parent) == []  # merely running a lesson writes nothing
    exercise().entry.value = "20"
    again = exercise()
    assert (again.entry.value, again.feedback[0]) == ("20", "✓")
    assert exercise(pose=lambda instance: total_demand(instance, "Reworded?")).entry.value == "20"
    assert exercise("1.2").entry.value == exercise(instance=COURSE.scaled(freight=2)).entry.value == ""
    assert exercise(pose=lambda instance: Question("Another question?", 7, "", "")).entry.value == ""


def test_another_one_has_new_numbers_and_each_round_keeps_its_own_answer():
    first = exercise()
    first.entry.value = "19"
    first._act(lambda: first.go_to(1))
    assert first.instance != COURSE and first.answer == first.instance.total_demand
    assert first.entry.value == "" and "Outbound cost" in first._asked.value
    first.entry.value = "5"
    again = exercise()
    assert (again.round, again.instance, again.entry.value) == (1, first.instance, "5")
    again.back.click()
    assert (again.instance, again.entry.value) == (COURSE, "19")


def test_a_question_that_the_instance_cannot_pose_says_so_and_brings_its_own_numbers():
    def two_plants(instance):
        if len(instance.plants) < 2:
            raise NoCase("There is only one plant.")
        return total_demand(instance)

    asked = exercise(instance=ts.generate(1, 2, 2), pose=two_plants)
    assert asked.question.startswith("There is only one plant. So") and asked.instance == COURSE
    assert "capacity 90 against demand 100" in exercise(instance=ts.examples.short_of_capacity()).question


def test_a_version_1_file_opens(file):
    """Its keys are made by `fingerprint` and `variation`, so this holds those still too."""
    file.write_text(VERSION_1, encoding="utf-8")
    again = exercise()
    assert (again.round, again.entry.value, again.feedback[0]) == (2, "16", "✓")


def test_variations_keep_the_places_the_missing_lanes_and_whole_numbers():
    instance = COURSE.replace(capacity=[8, None, 10, 0], inbound_cost=[[4, None, 6, 0]] * 3)
    for seed in range(20):
        other = variation(instance, seed)
        assert other.capacity[[1, 3]].tolist() == other.inbound_cost[0, [1, 3]].tolist() == [float("inf"), 0]
        assert (other.demand == other.demand.round()).all() and other.demand.min() >= 1
        assert other.plant_names == COURSE.plant_names and fingerprint(other) != fingerprint(instance)


def test_two_lessons_saving_at_once_lose_nothing(file):
    script = "import sys; from twostage_course.kept import Kept\n"
    script += "for n in range(40): Kept(sys.argv[1] + str(n)).save(n)"
    lessons = [subprocess.Popen([sys.executable, "-c", script, name]) for name in "ab"]
    assert [lesson.wait() for lesson in lessons] == [0, 0]
    assert json.loads(file.read_bytes())["work"] == {f"{name}{n}": n for name in "ab" for n in range(40)}


HEAD = b'{"format": "twostage-work", "version": '


@pytest.mark.parametrize(
    "damage", [b"", HEAD, b"\xff\xfe\x00", b"[1]", b"{}", HEAD + b'1, "work": 3}', HEAD + b'"x"}']
)
def test_a_damaged_file_is_set_aside_whole(file, damage):
    for n in 1, 2:
        file.write_bytes(damage)
        asked = exercise()
        assert f"my-work.damaged-{n}.json" in asked.kept.notice.value
        asked.entry.value = "20"
        assert file.with_name(f"my-work.damaged-{n}.json").read_bytes() == damage
        assert exercise().entry.value == "20"


@pytest.mark.parametrize("nonsense", [3, {"round": "x"}, {"round": 0, "answers": [1]}, {"round": 1e999}])
def test_an_entry_edited_into_nonsense_is_passed_over(nonsense):
    exercise().kept.save(nonsense)
    asked = exercise()
    asked.entry.value = "20"
    assert exercise().feedback.startswith("✓")


def test_a_newer_file_is_left_alone(file):
    file.write_bytes(newer := HEAD + b'2, "other": []}')
    asked = exercise()
    asked.entry.value = "20"
    assert file.read_bytes() == newer and "newer twostage" in asked.kept.notice.value


def test_a_failed_save_leaves_the_file_as_it_was(file, monkeypatch):
    exercise().entry.value = "20"
    before, second = file.read_bytes(), exercise("1.2")
    monkeypatch.setattr(os, "fsync", lambda _: os.stat("a disk that is full"))
    second.entry.value = "20"
    assert file.read_bytes() == before and "not being kept" in second.kept.notice.value


def test_in_a_read_only_folder_the_lesson_works_and_says_so_once(file, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # to root no folder is read-only
    monkeypatch.setattr(kept, "_locked", lambda _: os.stat("no lock can be made"))
    for _ in range(2):  # Run All, twice
        lesson = [exercise(f"1.{n}") for n in (1, 2, 3)]
        for each in lesson:
            each.entry.value = "20"
            assert each.feedback.startswith("✓")
        assert ["not being kept" in each.kept.notice.value for each in lesson] == [True, False, False]
    assert os.listdir(file.parent) == []


@pytest.mark.parametrize("setting", ["off", ""])
def test_nothing_is_kept_outside_a_notebook_or_when_it_is_off(file, monkeypatch, setting):
    monkeypatch.setenv("TWOSTAGE_WORK", setting)
    monkeypatch.chdir(file.parent)
    exercise().entry.value = "20"
    Kept("upload").attach(b"data")
    assert os.listdir(file.parent) == []


def test_progress_counts_right_answers_and_starting_again_deletes_nothing(file):
    exercise("1.1").entry.value = "20"
    exercise("1.1", COURSE.scaled(demand=0.5)).entry.value = "20"
    exercise("1.2").entry.value = "3"
    progress, before = Progress(), file.read_bytes()
    assert progress.marks() == {"1.1": True, "1.2": False}
    assert "solved 1 of" in repr(progress) and "Next is exercise 1.2" in repr(progress)
    progress.again.click()
    progress.no.click()
    assert file.read_bytes() == before
    progress.again.click()
    progress.yes.click()
    assert "solved 0 of" in repr(progress) and exercise().entry.value == ""
    assert file.with_name("my-work.earlier-1.json").read_bytes() == before


def test_the_chosen_sites_and_the_record_come_back():
    game = ChooseSites(COURSE)
    click(game, "Yeosu", "Wonju", "Jeonju", "Ulsan")
    again = ChooseSites(COURSE)
    assert (again.sites, again.record) == (game.sites, 195) and again.plan.cost > 195
    again.start_again()
    assert ChooseSites(COURSE).record == 223
