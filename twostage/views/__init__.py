"""Everything that draws. Python lays out a `Scene`; `svg` paints it live and `figure` paints it still."""

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")  # here, so that naming them does not load matplotlib
