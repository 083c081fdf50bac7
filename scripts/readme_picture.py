"""Photograph the walkthrough in real JupyterLab, for the README."""

import sys
from pathlib import Path

import twostage as ts

ROOT = Path(__file__).parent.parent
sys.path.append(str(ROOT / "tests" / "browser"))

from lab_driver import chromium, jupyter_lab  # noqa: E402

STEPS = list(ts.steps(ts.examples.ample_capacity()))
STEP = str([at for at, step in enumerate(STEPS) if isinstance(step, ts.step.OpenTest) and step.opened][-1])

if __name__ == "__main__":
    with (
        jupyter_lab() as server,
        chromium() as browser,
        server.open(browser, "06-the-papers-tree.ipynb", size=(1400, 900)) as notebook,
    ):
        notebook.run_all()
        panel = notebook.panels.first
        notebook.show(panel)
        panel.locator("input[type=range]").fill(STEP)
        notebook.page.evaluate("document.activeElement.blur()")
        panel.screenshot(path=ROOT / "docs" / "walkthrough.png")
