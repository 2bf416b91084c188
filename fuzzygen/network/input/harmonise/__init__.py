"""Brings the tables into agreement on labels, periods and units before they are assembled."""
