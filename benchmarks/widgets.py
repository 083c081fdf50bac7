"""How soon the picture follows a key press, in real JupyterLab: `python -m benchmarks.widgets`."""

import statistics
import sys
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).parent.parent / "tests" / "browser"))

from lab_driver import NOTEBOOKS, chromium, jupyter_lab

# Milliseconds from the next key press until the frame that shows the change has been painted.
STOPWATCH = """panel => {
    window.lap = new Promise(done => panel.addEventListener("keydown", event => {
        const watcher = new MutationObserver(() => {
            watcher.disconnect();
            requestAnimationFrame(() => setTimeout(() => done(performance.now() - event.timeStamp)));
        });
        watcher.observe(panel.querySelector(".ts-canvas, .ts-panes"), {subtree: true, childList: true});
        setTimeout(() => done(null), 2000);
    }, {once: true, capture: true}));
}"""


def median_delay(panel: Any, control: Any, keys: list[str]) -> float | None:
    """The median over these key presses, leaving out any that change nothing."""
    laps = []
    control.focus()
    for key in keys:
        panel.evaluate(STOPWATCH)
        panel.page.keyboard.press(key)
        laps.append(panel.page.evaluate("window.lap"))
        panel.page.wait_for_timeout(80)
    laps = [lap for lap in laps if lap is not None]
    return statistics.median(laps) if laps else None


def main() -> None:
    """Print two Markdown tables."""
    with jupyter_lab() as server, chromium() as browser:
        print("| Nodes in the tree | One step, ms |\n|---:|---:|")
        for nodes in (30, 300, 2000):
            code = (
                f"import twostage as ts\nts.walkthrough(ts.generate(8, 25, 60), node_limit={nodes * 2 // 3})"
            )
            with server.open(browser, server.write(f"tree-{nodes}.ipynb", code)) as notebook:
                notebook.run_all()
                panel = notebook.panels.first
                notebook.show(panel)
                panel.locator("[data-do=end]").click()
                panel.get_by_text("Stopped at the limit").wait_for()
                delay = median_delay(panel, panel.locator("[data-do=back]"), ["ArrowLeft"] * 40)
                size = panel.locator(".ts-tree").get_attribute("aria-label").split(" with ")[1].split()[0]
                print(f"| {int(size):,} | {delay:.0f} |", flush=True)

        print("\n| Lesson | Sliders | Median, ms | Slowest slider, ms |\n|---|---:|---:|---:|")
        for path in sorted(NOTEBOOKS.glob("*.ipynb")):
            with server.open(browser, path.name) as notebook:
                notebook.run_all()
                delays = []
                for panel in notebook.panels.all():
                    for handle in panel.locator(".widget-slider:visible .noUi-handle").all():
                        notebook.show(panel)
                        delays.append(median_delay(panel, handle, ["ArrowLeft", "ArrowRight"] * 4))
                if found := [delay for delay in delays if delay is not None]:
                    row = f"{len(found)} | {statistics.median(found):.0f} | {max(found):.0f}"
                    print(f"| {path.stem} | {row} |", flush=True)


if __name__ == "__main__":
    main()
