"""The steps that an entry of a mapping takes, from the cells of a source to the rows of a table."""
