"""Which columns of a table hold the ends of its edges, for files and DataFrames alike. Private."""
