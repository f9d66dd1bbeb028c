"""Turns objects and files into adjacency, labels and weights. Private."""
