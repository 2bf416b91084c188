"""The master problem of Benders decomposition, and the simplex method that solves its LPs."""
