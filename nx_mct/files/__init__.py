"""The readers of files. Each gives the parts of a graph, and says how it read them. Private."""
