"""Works out how one table is laid out: its headings, its columns, and which rows are data."""
