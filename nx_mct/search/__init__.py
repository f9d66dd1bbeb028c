"""The solver, on vertices 0..n-1. Private."""
