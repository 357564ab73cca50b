"""Find the header and the columns to use, and give the table one row for each value."""
