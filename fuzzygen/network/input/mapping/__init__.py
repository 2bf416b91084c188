"""A mapping: a short TOML file that says how files of any shape make up the tables. It is data, and runs no code."""
