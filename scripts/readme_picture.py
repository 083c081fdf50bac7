"""Photograph the walkthrough in real JupyterLab, for the README."""

import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
sys.path.append(str(ROOT / "tests" / "browser"))

from lab_driver import chromium, jupyter_lab  # noqa: E402

if __name__ == "__main__":
    with (
        jupyter_lab() as server,
        chromium() as browser,
        server.open(browser, "00-start-here.ipynb") as notebook,
    ):
        notebook.run_all()
        panel = notebook.panels.last
        notebook.show(panel)
        panel.locator("input[type=range]").fill("63")  # Reduction I, late in the search
        notebook.page.evaluate("document.activeElement.blur()")
        panel.screenshot(path=ROOT / "docs" / "walkthrough.png")
