"""The NetworkX backend. Private: NetworkX reaches it through entry points."""
