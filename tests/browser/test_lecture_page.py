"""The lecture page, opened from a file with the network blocked."""

from contextlib import contextmanager

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import twostage as ts
from twostage.cli import main

EXAMPLE = ts.examples.course()


@contextmanager
def lecture(browser, folder, instance, *options, **settings):
    ts.save(instance, folder / "instance.json")
    path = folder / "강의 1.html"
    main(["solve", str(folder / "instance.json"), "--html", str(path), *options])
    context = browser.new_context(offline=True, **{"viewport": {"width": 1280, "height": 720}} | settings)
    page, trouble = context.new_page(), []
    page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request.url))
    page.on("pageerror", lambda error: trouble.append(error))
    page.goto(path.as_uri())
    yield page
    context.close()
    assert trouble == []


@pytest.mark.parametrize("method", ["paper", "lagrangian"])
def test_a_presenter_pages_through_every_sentence_and_back(browser, tmp_path, method):
    sentences = [str(step) for step in ts.steps(EXAMPLE, method)]
    with lecture(browser, tmp_path, EXAMPLE, "--method", method) as page:
        heard = []
        for _ in sentences:
            heard.append(page.get_by_role("status").first.text_content())
            page.keyboard.press("PageDown")
        assert heard[:-1] == sentences[:-1] and heard[-1].startswith(sentences[-1])
        page.keyboard.press("PageUp")
        expect(page.locator(".ts-sentence")).to_have_text(sentences[-2])
        assert page.locator(".ts-tools").evaluate("tools => tools.getBoundingClientRect().bottom") <= 720
    assert (tmp_path / "강의 1.html").stat().st_size < 1_000_000


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing(browser, tmp_path, scheme):
    with lecture(browser, tmp_path, EXAMPLE, color_scheme=scheme) as page:
        page.keyboard.press("End")
        page.locator("[data-node='8']").click()
        found = Axe().run(page)
        assert found.violations_count == 0, found.generate_report()


def test_it_fits_a_phone_and_answers_taps(browser, tmp_path):
    phone = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True}
    with lecture(browser, tmp_path, EXAMPLE, **phone) as page:
        page.get_by_role("button", name="End").tap()
        page.locator("[data-node='7']").tap()
        expect(page.locator(".ts-details")).to_contain_text("Prune node 7")
        assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_names_stay_text(browser, tmp_path):
    names = ["</script>", "<!--<script>", "<b>{x}&amp;"]
    with lecture(browser, tmp_path, EXAMPLE.replace(plant_names=names, name="</title><i>")) as page:
        expect(page.locator(".ts-sentence")).to_contain_text(f"open {names[2]}, ")
        page.get_by_role("button", name="Node details").click()
        expect(page.locator(".ts-details")).to_contain_text(", ".join(names))
        assert page.title() == "</title><i>"
        assert page.locator("b, i").count() == 0


def test_a_large_tree_pans_zooms_and_folds(browser, tmp_path):
    with lecture(
        browser, tmp_path, ts.generate(8, 14, 30, seed=1), "--method=paper", "--node-limit=1000"
    ) as page:
        nodes, press = page.locator("[data-node]"), page.keyboard.press
        in_sight = lambda: nodes.evaluate_all("all => all.map(node => node.dataset.node)")  # noqa: E731
        press("End")
        assert in_sight() == []  # the whole tree, as marks
        press("+")
        before = in_sight()
        assert 0 < len(before) < 200
        page.mouse.move(200, 300)
        page.mouse.down()
        page.mouse.move(600, 400, steps=3)
        page.mouse.up()
        assert in_sight() not in (before, [])
        press("0")
        edges = lambda: page.locator(".ts-edges").first.get_attribute("d").count("M")  # noqa: E731
        unfolded = edges()
        page.get_by_role("button", name="Fold finished").click()
        assert 1000 < edges() < unfolded
