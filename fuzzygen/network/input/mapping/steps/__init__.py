"""These modules are the steps that take an entry of a mapping from the cells of a source to the rows of a table."""
