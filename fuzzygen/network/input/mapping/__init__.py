"""A mapping is a short TOML file that says how files of any shape make up the tables. It runs no code."""
