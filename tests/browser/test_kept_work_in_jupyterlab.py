"""A student's work comes back in real JupyterLab."""

import json

from lab_driver import jupyter_lab
from playwright.sync_api import expect

expect.set_options(timeout=30_000)


def test_an_answer_and_half_a_game_outlive_the_kernel(browser):
    with (
        jupyter_lab(TWOSTAGE_WORK="") as server,
        server.open(browser, "06-the-papers-tree.ipynb") as notebook,
    ):
        notebook.run_all()
        work, page = server.folder / "my-work.json", notebook.page
        assert not work.exists()
        game = notebook.panels.filter(has=page.get_by_role("button", name="Keep", exact=True))
        exercise = notebook.panels.filter(has=page.get_by_label("Your answer")).first
        opening = game.locator(".ts-caption").text_content()
        game.get_by_role("button", name="Keep", exact=True).click()
        expect(game.locator(".ts-caption")).not_to_have_text(opening)
        exercise.get_by_label("Your answer").fill("123456")
        exercise.get_by_role("button", name="Check").click()
        expect(exercise.locator(".ts-caption")).to_contain_text("123,456 is too high")
        played = game.locator(".ts-canvas").text_content()
        assert len(json.loads(work.read_bytes())["work"]) == 2

        notebook.restart()
        notebook.command("notebook:clear-all-cell-outputs")
        expect(notebook.panels).to_have_count(0)
        notebook.run_all()
        expect(exercise.get_by_label("Your answer")).to_have_value("123456")
        expect(exercise.locator(".ts-caption")).to_contain_text("123,456 is too high")
        expect(game.locator(".ts-canvas")).to_have_text(played)
        assert notebook.problems() == []
