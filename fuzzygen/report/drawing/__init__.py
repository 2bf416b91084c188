"""Charts as shapes and labels, which the page stretches to any width without a script.

These classes work out where everything goes, and the macros in `templates/charts.html.j2` draw it. As on a screen,
positions are measured from the top left.
"""
