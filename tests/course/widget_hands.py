"""Reading a widget's picture, and clicking its sites, without a browser."""

from twostage.views.network import site_key
from twostage.views.scene import Text


def texts(widget):
    return [shape.text for shape in widget.view().scene.shapes if isinstance(shape, Text)]


def click(widget, *sites):
    """Click these sites, or the sites of these names. Returns the caption."""
    for site in sites:
        widget.click(site_key(widget.instance.site(site)))
    return widget.view().caption
