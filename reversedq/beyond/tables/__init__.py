"""Reading a table with one row for each transition."""
