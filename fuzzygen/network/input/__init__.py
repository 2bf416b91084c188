"""From tables to a checked network."""
