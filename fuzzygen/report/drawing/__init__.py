"""Charts as shapes and labels in a unit square, which the page stretches to any width without a script."""
