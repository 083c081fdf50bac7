"""Lesson 7's stubs as a student would fill them: from the lesson's own solutions, or with edits to those."""

import re

from lesson_runner import LESSONS, cells

LESSON = next(path for path in LESSONS if path.name.startswith("07"))
TEXT = "\n".join(cell["source"] for cell in cells(LESSON, "markdown"))
SOLUTIONS = {name: code for code, name in re.findall(r"```python\n(def (\w+)\(.*?)```", TEXT, re.DOTALL)}
NAMES = {}
exec(cells(LESSON, "code")[0]["source"] + "\n" + "\n".join(SOLUTIONS.values()), NAMES)


def written(expression):
    """A function, from an expression that may use only what the lesson imports and shows."""
    return eval(expression, dict(NAMES))


def edited(name, *changes):
    """The lesson's solution, with each (old, new) text replaced."""
    code, names = SOLUTIONS[name], dict(NAMES)
    for old, new in changes:
        assert old in code, old
        code = code.replace(old, new)
    exec(code, names)
    return names[name]


def filled(source):
    """A cell with its stub, if it has one, replaced by the lesson's solution."""
    return re.sub(r"(?s)def (\w+)\(.*NotImplementedError\n", lambda stub: SOLUTIONS[stub[1]], source)
