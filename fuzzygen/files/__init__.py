"""Models to LP and MPS text and back. Nothing here knows of networks."""
