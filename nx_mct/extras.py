"""The optional dependencies."""

import sys
from importlib import import_module
from typing import Any

_EXTRAS = {
    "distributed": ("Dask", "dask"),
    "igraph": ("igraph", "igraph"),
    "matplotlib": ("matplotlib", "plot"),
    "openpyxl": ("openpyxl", "excel"),
    "pandas": ("pandas", "arrow"),
    "pyarrow": ("pyarrow", "arrow"),
    "scipy": ("SciPy", "scipy"),
}


def import_extra(module: str, needed_by: str) -> Any:
    """The module, or an ImportError that says how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        name, extra = _EXTRAS[module.partition(".")[0]]
        raise ImportError(f"{needed_by} needs {name}: pip install 'nx-mct[{extra}]'") from error


def is_instance(value: Any, module: str, name: str) -> bool:
    """`isinstance` without an import: whoever holds such an object has already imported its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
