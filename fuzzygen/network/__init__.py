"""The supply network: its data, its rules, its plans. Nothing here knows of the terminal."""
