"""CSV and workbook bytes to typed rows that remember their file and line."""
