"""The readers that turn CSV files, workbooks and data frames into grids of cells."""
