"""The supply network: its tables, its model, its plans. Nothing here knows of file formats or the terminal."""
