"""The problem that an LP or MPS file states: any linear model, with a table that says which of its rows are soft."""
