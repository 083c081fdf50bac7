"""Lesson 7's long experiment in real JupyterLab: start it, see progress, stop it."""

from playwright.sync_api import expect

CELL = "from twostage_course import today\ntoday.Ladder()"


def test_the_experiment_makes_progress_and_stops(server, browser):
    with server.open(browser, server.write("experiment.ipynb", CELL)) as notebook:
        notebook.run_all()
        panel = notebook.panels.first
        start, stop = (panel.get_by_role("button", name=name) for name in ("Run every size", "Stop"))
        expect(stop).to_be_disabled()
        start.click()
        expect(panel.locator(".ts-caption")).to_contain_text("Timing the size 7 × 16 × 40", timeout=60_000)
        expect(start).to_be_disabled()
        assert 0 < panel.locator(".progress-bar").evaluate("bar => parseFloat(bar.style.width)") < 100
        stop.click()
        expect(panel.locator(".ts-caption")).to_contain_text("Stopped. The largest size", timeout=20_000)
        expect(start).to_be_enabled()
        assert notebook.problems() == []
