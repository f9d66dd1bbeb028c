"""The tuned search."""
