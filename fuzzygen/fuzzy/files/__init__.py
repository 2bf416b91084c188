"""The three model files of a problem, and the solutions that another solver leaves beside them."""
