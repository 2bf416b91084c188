"""A dual simplex method for LPs in which most rows are generalised upper bounds, as a network's demand rows are."""
