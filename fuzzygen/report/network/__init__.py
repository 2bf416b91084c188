"""The sentences, tables and charts that describe a network's plans."""
