"""The names of places, products and periods, and their positions on the axes of the arrays."""
