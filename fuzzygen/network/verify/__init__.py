"""Two restatements of the rules that share nothing with `rules/`, and so can check it."""
