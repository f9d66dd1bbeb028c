"""Measurements of anything but one search: calls from Python, listing, memory, and simulated clusters.

A suite is a function of the options that yields `Contest`s and `Figures`. All are on one thread.
"""

import gc
import os
from importlib import import_module

from rows import OURS, Row

MODULES = {
    "existing": ["small-calls", "large-calls", "igraph-calls"],
    "packages": ["packages"],
    "loops": ["loops", "imports"],
    "listing": ["listing", "conversion", "approximations", "counting", "communities"],
    "memory": ["memory", "scaling", "reading"],
    "simulation": ["simulation"],
}
NAMES = {name: module for module, names in MODULES.items() for name in names}


def rows_of(name, options):
    os.environ["NX_MCT_THREADS"] = "1"
    suite = getattr(import_module(f"suites.{NAMES[name]}"), name.replace("-", "_"))
    gc.freeze()  # so that the collection before each call need not pass over the libraries
    for entry in suite(options):
        yield from entry.rows(Row(name, entry.family, entry.graph, 0, OURS), options)
