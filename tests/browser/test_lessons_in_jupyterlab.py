"""Every lesson in real JupyterLab: Run All, then work a control of each widget.

One exercise stands for all of a lesson's. The Explorer has a test of its own.
"""

import pytest
from lab_driver import NOTEBOOKS

KINDS = ":not(.ts-exercise)", ".ts-exercise"
SHOWN = "panel => [...panel.querySelectorAll('.ts-canvas, .ts-player')].map(view => view.innerHTML).join()"


def work_a_control(panel):
    """Returns whether the widget has one."""
    first = lambda selector: panel.locator(selector).locator("visible=true").first  # noqa: E731
    if first(".ts-player").count():
        first("[data-do=next]").click()
    elif "ts-exercise" in panel.get_attribute("class") and first("input[type=text]").count():
        first("input[type=text]").fill("123456")
        first("button").click()
    elif first("[data-key]").count():
        first("[data-key]").press("Enter")
    elif (handle := first(".widget-slider:not([disabled]) .noUi-handle")).count():
        at_end = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
        handle.press("Home" if at_end else "End")
    elif (menu := first("select")).count():
        menu.select_option(index=menu.evaluate("menu => menu.selectedIndex === 1 ? 0 : 1"))
    elif first("input[type=checkbox], button:enabled").count():
        first("input[type=checkbox], button:enabled").click()
    else:
        return False
    return True


@pytest.mark.parametrize("name", sorted(path.name for path in NOTEBOOKS.glob("*-*.ipynb")))
def test_every_widget_answers_after_run_all(server, browser, name):
    with server.open(browser, name) as notebook:
        notebook.run_all()
        assert notebook.problems() == []
        worked = 0
        others, exercises = (notebook.page.locator(f".ts-panel{kind}") for kind in KINDS)
        for panel in others.all() + exercises.all()[:1]:
            panel.scroll_into_view_if_needed()
            before = panel.evaluate(SHOWN)
            if work_a_control(panel):
                changed = f"([panel, before]) => ({SHOWN})(panel) !== before"
                notebook.page.wait_for_function(changed, arg=[panel.element_handle(), before], timeout=20_000)
                worked += 1
        assert worked >= 2
        assert notebook.problems() == []
