"""The NetworkX backend. Private: NetworkX reaches it through entry points."""

# NetworkX loads `info` as its own import ends. Were `info` to start that import, it would be half-made.
import networkx  # noqa: F401
