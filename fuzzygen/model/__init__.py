"""Linear models with soft rows. Nothing here knows of networks, files or solvers."""
