"""The rules by which a table or a matrix becomes a graph, for files and frames alike. Private."""
