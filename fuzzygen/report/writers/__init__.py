"""Shows or saves a report: in the terminal, as a page, as a workbook, as files or as data frames."""
