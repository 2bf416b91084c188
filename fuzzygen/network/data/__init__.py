"""A checked network as arrays, and the figures that follow from its data alone."""
