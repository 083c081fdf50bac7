"""Saving a notebook so that it shows its pictures when it is opened again."""

from typing import Any

WIDGET = "application/vnd.jupyter.widget-view+json"


def keep_stills(notebook: dict[str, Any]) -> None:
    """Drop the live half of each of our widgets, which would reopen as "model not found"."""
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output["data"].pop(WIDGET, None)


def before_save(model: dict[str, Any], **_: object) -> None:
    """The Jupyter server's pre-save hook."""
    if model.get("type") == "notebook" and model.get("content"):
        keep_stills(model["content"])
