"""Any linear model with soft rows, from an LP or MPS file."""
