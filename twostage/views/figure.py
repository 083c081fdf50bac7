"""Paint a scene with matplotlib: the still pictures in saved notebooks, and files for slides."""

import io
import os
import unicodedata
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Patch, Polygon
from matplotlib.patheffects import Normal, Stroke

from ..checks import InputError
from ..files import write_file
from . import FIGURE_SUFFIXES
from .scene import COLOURS, Box, Line, Scene, Text

KOREAN_FONTS = (
    "NanumGothic",
    "Noto Sans CJK KR",
    "Noto Sans KR",
    "Malgun Gothic",
    "Apple SD Gothic Neo",
    "Noto Sans CJK JP",
    "AppleGothic",
)
NO_KOREAN_FONT = (
    "Korean names will show as boxes in saved pictures, because no Korean font is installed. "
    "Install NanumGothic (on Debian or Ubuntu: sudo apt install fonts-nanum) and start Python again."
)


def scene_figure(scene: Scene) -> Figure:
    """The scene in the light theme. One unit is one point."""
    figure = Figure(figsize=(scene.width / 72, scene.height / 72), facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, scene.width), ylim=(scene.height, 0))
    axes.set_axis_off()
    fonts = _fonts("".join(shape.text for shape in scene.shapes if isinstance(shape, Text)))
    for layer, shape in enumerate(scene.shapes):
        if isinstance(shape, Text):
            _text(axes, shape, fonts, layer)
        elif isinstance(shape, Line | Box):
            _patch(axes, shape, layer)
    return figure


def picture_bytes(scene: Scene, suffix: str = ".png", dpi: int = 144) -> bytes:
    """The contents of a PNG, SVG or PDF file."""
    buffer = io.BytesIO()
    figure = scene_figure(scene)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `_fonts` says it once, with the remedy
        figure.savefig(
            buffer, format=suffix[1:], dpi=dpi, metadata={"Software": None} if suffix == ".png" else None
        )
    return buffer.getvalue()


def save_figure(thing: object, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    """Save the picture of an instance, a plan or a widget as .png, .svg or .pdf."""
    from .overview import scene_of

    suffix = Path(path).suffix.lower()
    if suffix not in FIGURE_SUFFIXES:
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf.")
    write_file(path, picture_bytes(scene_of(thing), suffix), overwrite=overwrite)


def _text(axes: Axes, text: Text, fonts: list[str], layer: int) -> None:
    axes.text(
        text.x,
        text.y + 0.35 * text.size,
        unicodedata.normalize("NFC", " ".join(text.text.splitlines())),
        fontsize=text.size * 0.87,  # DejaVu Sans is that much wider than the browser's font
        fontfamily=fonts,
        fontweight="bold" if text.bold else "normal",
        color=_colour(text.colour),
        horizontalalignment={"start": "left", "middle": "center", "end": "right"}[text.anchor],
        path_effects=[Stroke(linewidth=4, foreground="white"), Normal()] if text.halo else [],
        parse_math=False,  # a name such as $x$ is text
        usetex=False,
        zorder=layer,
    )


def _patch(axes: Axes, shape: Line | Box, layer: int) -> None:
    patch: Patch
    if isinstance(shape, Line):
        patch = Polygon(shape.points, closed=shape.fill is not None)
    else:
        x, y, width, height = shape.area
        radius = min(shape.radius, width / 2, height / 2)
        if width == height == 2 * radius:  # matplotlib's rounded corners would leave it squarish
            patch = Circle((x + radius, y + radius), radius)
        else:
            patch = FancyBboxPatch((x, y), width, height, f"round,pad=0,rounding_size={radius}")
    patch.set(
        facecolor=_colour(shape.fill), edgecolor=_colour(shape.colour), linewidth=shape.width, zorder=layer
    )
    patch.set_linestyle("--" if shape.dashed else "-")
    axes.add_artist(patch)


def _colour(name: str | None) -> str:
    return COLOURS[name][0] if name else "none"


def _fonts(text: str) -> list[str]:
    korean = any("HANGUL" in unicodedata.name(letter, "") for letter in set(text))
    return ["DejaVu Sans", *(_korean_font() if korean else [])]


@cache
def _korean_font() -> list[str]:
    manager = font_manager.fontManager
    known = {font.fname for font in manager.ttflist}
    for path in set(font_manager.findSystemFonts()) - known:  # matplotlib's list may predate the install
        try:
            manager.addfont(path)
        except (OSError, RuntimeError):
            continue  # not a font that matplotlib can draw with
    for family in KOREAN_FONTS:
        if faces := [font for font in manager.ttflist if font.name == family]:
            # NanumGothic's bold weighs 600, not 700, and matplotlib would log that for every size of type.
            for weight in 400, 700:
                face = min(faces, key=lambda font: abs(_weight(font) - weight))
                manager.ttflist.append(replace(face, name="twostage Korean", weight=weight))
            return ["twostage Korean"]
    warnings.warn(NO_KOREAN_FONT, stacklevel=2)
    return []


def _weight(font: font_manager.FontEntry) -> int:
    return font_manager.weight_dict[font.weight] if isinstance(font.weight, str) else font.weight
