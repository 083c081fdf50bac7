"""A student's endless loop, in real JupyterLab: in a check, on the live tree, and in a cell of their own."""

from playwright.sync_api import expect

ENDLESS = """\
def my_bound(node):
    while node.instance.total_demand > 20:  # once a slider has moved
        pass
    return node.fixed_cost"""
SETUP = """\
import time
import twostage as ts
from twostage_course import own_solver
own_solver.calling.PATIENCE = 0.2"""


def test_an_endless_loop_ends_and_the_code_stays(server, browser):
    tree = "own_solver.live_tree(ts.examples.course(), my_bound, controls=True)"
    own_cell = "print('Looping')\nwhile True:\n    time.sleep(0.05)"
    name = server.write("endless.ipynb", SETUP, ENDLESS, tree, own_cell)
    with server.open(browser, name) as notebook:
        page = notebook.page
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        page.locator(".jp-OutputArea-output", has_text="Looping").wait_for(state="attached")
        page.locator("[data-command='notebook:interrupt-kernel']").click()
        page.locator(".jp-OutputArea-output", has_text="KeyboardInterrupt").wait_for(state="attached")

        page.locator(".noUi-handle").first.press("ArrowRight")
        page.locator("[data-do=end]").wait_for()
        page.wait_for_function("document.querySelector('.ts-player').textContent.includes('endless loop')")
        expect(page.locator(".jp-CodeCell .cm-content").nth(1)).to_contain_text("total_demand > 20")
