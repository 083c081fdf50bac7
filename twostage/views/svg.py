"""Paint a scene as SVG, for the browser. Colours are CSS variables, so the picture follows the theme."""

from html import escape
from importlib.resources import files

from .scene import COLOURS, Area, Box, Costs, Hotspot, Line, Scene, Shape, Text, text_width


def static(*names: str) -> str:
    """The text of these files in `static/`, one after the other."""
    return "\n".join((files(__package__) / "static" / name).read_text(encoding="utf-8") for name in names)


def palette(dark: bool) -> str:
    """The colours as CSS declarations."""
    variables = "".join(f"--ts-{name}:{pair[dark]};" for name, pair in COLOURS.items())
    return variables + f"color-scheme:{'dark' if dark else 'light'};"


def scene_svg(scene: Scene, role: str = "img") -> str:
    """A whole scene as one element. A screen reader reads the texts of a "group", and not of an "img"."""
    role = "group" if any(isinstance(shape, Hotspot) and shape.key for shape in scene.shapes) else role
    return (
        f'<svg viewBox="0 0 {scene.width:g} {scene.height:g}" role="{role}" '
        f'aria-label="{escape(scene.description)}">{"".join(map(shape_svg, scene.shapes))}</svg>'
    )


def shape_svg(shape: Shape) -> str:
    """One shape."""
    if isinstance(shape, Costs):
        return ""
    if isinstance(shape, Text):
        look = ' font-weight="700"' * shape.bold + ' class="ts-halo"' * shape.halo
        look += f' textLength="{text_width(shape.text, shape.size):.1f}" lengthAdjust="spacingAndGlyphs"'
        return (
            f'<text x="{shape.x:.1f}" y="{shape.y + 0.35 * shape.size:.1f}" font-size="{shape.size:.1f}" '
            f'text-anchor="{shape.anchor}" fill="{_colour(shape.colour)}"{look}>{escape(shape.text)}</text>'
        )
    if isinstance(shape, Hotspot):
        label = escape(shape.label)
        button = (
            shape.key and f' data-key="{escape(shape.key)}" role="button" tabindex="0" aria-label="{label}"'
        )
        return (
            f'<rect {_area(shape.area)} rx="6" fill="transparent"{button or ""}><title>{label}</title></rect>'
        )
    if isinstance(shape, Box):
        return f'<rect {_area(shape.area)} rx="{shape.radius:.1f}" {_paint(shape)}/>'
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points)
    return f'<{"polygon" if shape.fill else "polyline"} points="{points}" {_paint(shape)}/>'


def _area(area: Area) -> str:
    return f'x="{area.x:.1f}" y="{area.y:.1f}" width="{area.width:.1f}" height="{area.height:.1f}"'


def _paint(shape: Line | Box) -> str:
    stroke = f' stroke="{_colour(shape.colour)}" stroke-width="{shape.width:.1f}"' if shape.colour else ""
    return f'fill="{_colour(shape.fill)}"{stroke}' + ' stroke-dasharray="5 4"' * shape.dashed


def _colour(name: str | None) -> str:
    return f"var(--ts-{name})" if name else "none"
