"""Runs a lesson's code cells in this process, to get at its widgets."""

import ast
import json
from pathlib import Path

from twostage.views.widgets import Panel

LESSONS = sorted((Path(__file__).parent.parent.parent / "notebooks").glob("*.ipynb"))


def cells(path, kind):
    notebook = json.loads(path.read_text(encoding="utf-8"))
    return [
        cell | {"source": "".join(cell["source"])} for cell in notebook["cells"] if cell["cell_type"] == kind
    ]


def widgets(path):
    """The widgets that the cells end with."""
    names, found = {}, []
    for cell in cells(path, "code"):
        tree = ast.parse(cell["source"])
        last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
        exec(compile(tree, path.name, "exec"), names)
        if last:
            found.append(eval(compile(ast.Expression(last.value), path.name, "eval"), names))
    return [value for value in found if isinstance(value, Panel)]


def controls(widget):
    for child in getattr(widget, "children", ()):
        yield child
        yield from controls(child)
