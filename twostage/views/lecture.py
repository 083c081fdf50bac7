"""A search as one web page that needs neither Python nor a network."""

import json
from collections.abc import Callable
from html import escape
from typing import Any

from ..algorithm.search import Search
from ..checks import require
from ..instance import Instance
from ..result import Result
from ..solving import make_run
from ..step import Step
from .recording import Recording
from .svg import palette, static


def start_recording(instance: Instance, method: str, flow_chart: bool = False, **options: Any) -> Recording:
    """A recording of a method that grows our tree."""
    run = make_run(instance, method, **options)
    require(isinstance(run, Search), "To show a tree, method", method, '"paper" or "lagrangian"')
    return Recording(run, flow_chart)


def record_lecture(
    instance: Instance, method: str = "paper", on_step: Callable[[Step], object] | None = None, **options: Any
) -> tuple[str, Result]:
    """The page and the result. A tree too large to draw is cut short, and the page says so."""
    recording = start_recording(instance, method, **options)
    try:
        batch = recording.batch(on_step=on_step)
    except KeyboardInterrupt:
        batch = recording.interrupted()
    assert recording.result
    return lecture_page(recording, [batch]), recording.result


def lecture_page(recording: Recording, batches: list[dict[str, Any]]) -> str:
    """The page for a finished recording."""
    data = json.dumps(
        {"setup": recording.setup(), "batches": batches}, ensure_ascii=False, separators=(",", ":")
    )
    parts = {
        "title": escape(recording.run.instance.name or "Branch and bound"),
        "style": f":root {{{palette(dark=False)}}}\n"
        f"@media (prefers-color-scheme: dark) {{:root {{{palette(dark=True)}}}}}\n{static('player.css')}",
        "script": static("tree.js", "details.js", "player.js"),
        "data": data.replace("<", "\\u003c"),  # so that no name can end the script element
    }
    return static("lecture.html").format(**parts)
