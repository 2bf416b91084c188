"""The membership functions: fuzzy numbers, the shape of satisfaction, and the fuzzy goal."""
