"""A model at a level in, a solution out: directly, or by decomposition."""
