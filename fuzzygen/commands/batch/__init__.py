"""Solves many networks at once: in local processes, or on a Dask cluster whose workers share no disk."""
