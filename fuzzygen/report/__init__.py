"""Results as Rich tables, JSON, CSV, a workbook and a page. Nothing here knows of solvers."""
