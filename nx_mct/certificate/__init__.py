"""Certificates. `claim` and `checking` import nothing of the search; `writing` does."""
