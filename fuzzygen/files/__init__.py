"""LP and MPS text, and the output folder. Nothing here knows of networks."""
