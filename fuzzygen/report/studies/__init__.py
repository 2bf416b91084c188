"""The reports of the studies: `sweep`, `stress` and `compare`."""
