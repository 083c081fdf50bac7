"""Working every control of a widget without a browser, and checking what it then shows."""

import itertools
import re

import ipywidgets
from lesson_runner import controls

from twostage.views.scene import Area, Hotspot, Text, overlap, text_width
from twostage.views.widgets import Button, Lab


def ink(text):
    width = text_width(text.text, text.size)
    left = text.x - width * {"start": 0, "middle": 0.5, "end": 1}[text.anchor]
    return Area(left + 2, text.y - 0.35 * text.size, width - 4, 0.7 * text.size)


def check_view(widget, after):
    """No label is cut off or lies on another, and no raw float shows."""
    scene, caption = widget.view()
    where = f"{widget.title}, after {after}"
    shown = getattr(getattr(widget, "canvas", None), "view", {})
    assert not shown.get("error"), f"{where}: {shown['error']}"
    texts = [shape for shape in scene.shapes if isinstance(shape, Text) and shape.text.strip()]
    for words in (caption, *(text.text for text in texts)):
        assert not re.search(r"\b(nan|inf|None)\b(?! [a-z])|\.\d{7}", words), f"{where}: {words}"
    spots = [(ink(text), text.text) for text in texts if text.text != "★"]
    for spot, words in spots:
        assert 0 <= spot.x <= scene.width - spot.width, f"{where}: {words!r} is cut off at the side"
        assert 0 <= spot.y <= scene.height - spot.height, f"{where}: {words!r} is cut off"
    for (a, first), (b, second) in itertools.combinations(spots, 2):
        assert not overlap(a, b), f"{where}: {first!r} lies on {second!r}"
    return scene.height


def settings(control):
    if isinstance(control, ipywidgets.IntSlider | ipywidgets.FloatSlider):
        return [("value", control.min), ("value", control.max)]
    if isinstance(control, ipywidgets.Dropdown):
        return [("index", index) for index in range(len(control.options))]
    return [("value", not control.value)] if isinstance(control, ipywidgets.Checkbox) else []


def one_of(choices, control, draw):
    changes = [(trait, value) for trait, value in choices if getattr(control, trait) != value]
    return draw.sample(changes, min(1, len(changes)))


def drive(widget, draw=None):
    """Every control to both ends of its range, alone and then together; every hotspot; every button.

    Given a random `draw`, it is brief: each control gets one new setting, and there are few clicks.
    """
    if getattr(widget, "obstacle", None):  # it says why it cannot show this instance, and offers another
        assert widget.view().caption.endswith(".")
        widget._offer.click()
        assert not widget.obstacle, f"{widget.title} offers an instance that it cannot show either"
        check_view(widget, "taking its offer")
        return
    heights = {check_view(widget, "opening")}
    for keep in (True,) if draw else (False, True):
        for control in controls(widget):
            if settings(control) or isinstance(control, ipywidgets.Button):
                assert control.description, f"{widget.title}: a control has no label"
            for trait, value in one_of(settings(control), control, draw) if draw else settings(control):
                before = getattr(control, trait)
                setattr(control, trait, value)
                heights.add(check_view(widget, f"{control.description} = {control.value}"))
                if not keep:
                    setattr(control, trait, before)
    if isinstance(widget, Lab):
        for turn in range(3 if draw else 14):
            keys = [
                shape.key for shape in widget.view().scene.shapes if isinstance(shape, Hotspot) and shape.key
            ]
            if keys:
                widget.click(keys[turn % len(keys)])
                heights.add(check_view(widget, f"{turn + 1} clicks"))
        for button in controls(widget):
            if isinstance(button, Button) and not button.disabled:
                button.action()
                heights.add(check_view(widget, button.description))
        widget.close()
    assert len(heights) == 1, f"{widget.title} changes its height, so the page would jump"


def check_exercise(exercise):
    assert "first" in exercise.judge("")
    answer = exercise.answer if exercise.choices else f"{exercise.answer:.4f}"
    assert exercise.judge(answer).startswith("✓"), exercise.title
    for choice in set(exercise.choices or []) - {answer}:
        assert choice in exercise.wrong, f"{exercise.title} does not explain why {choice!r} is wrong"
    for mistake, why in exercise.wrong.items():
        assert why in exercise.judge(str(mistake)), f"{exercise.title}: {mistake} is not a mistake"
    assert not exercise.choices or answer in exercise.choices
