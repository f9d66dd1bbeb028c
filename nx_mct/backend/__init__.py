"""The NetworkX backend. Private: NetworkX reaches it through entry points."""

# NetworkX loads `info` at the end of its own import. If `info` began that import, it would be half-made.
import networkx  # noqa: F401
