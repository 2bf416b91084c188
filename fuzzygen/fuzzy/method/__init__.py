"""The steps of Zimmermann's method. `fuzzy/procedure.py` puts them in order."""
