"""Everything that draws. Python lays out a `Scene`; `svg` paints it live and `figure` paints it still."""
