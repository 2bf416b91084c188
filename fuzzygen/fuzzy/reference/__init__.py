"""The method stated a second time in CVXPY, so that `--cross-check` can compare the two."""
