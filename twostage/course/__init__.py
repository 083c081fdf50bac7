"""The lessons' widgets and exercises. They serve the notebooks and may change with them."""
