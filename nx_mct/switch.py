"""One switch for a whole program: each library gets nx-mct if and when the program imports it."""

import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any


def switch_on() -> None:
    for name, patch in ("networkx", _patch_networkx), ("igraph", _patch_igraph):
        if name in sys.modules:
            patch(sys.modules[name])
        elif not any(isinstance(each, _AfterImport) and each.name == name for each in sys.meta_path):
            sys.meta_path.insert(0, _AfterImport(name, patch))


def _patch_networkx(networkx: ModuleType) -> None:
    from nx_mct.legacy import patch_networkx

    priority = networkx.config.backend_priority
    if "mct" not in priority.algos:
        priority.algos = [*priority.algos, "mct"]
    patch_networkx()


def _patch_igraph(igraph: ModuleType) -> None:
    from nx_mct.igraph_methods import patch_igraph

    patch_igraph()


class _AfterImport:
    """Finds one module as the other finders would, and then stands in for its loader until it has run."""

    def __init__(self, name: str, patch: Callable[[ModuleType], None]) -> None:
        self.name, self._patch = name, patch
        self._loader: Any = None
        self._is_asking = False

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if name != self.name or self._is_asking:
            return None
        try:
            self._is_asking = True
            spec: Any = find_spec(name)
        finally:
            self._is_asking = False
        if spec is None or spec.loader is None:
            return None
        self._loader, spec.loader = spec.loader, self
        return spec  # type: ignore[no-any-return]

    def create_module(self, spec: ModuleSpec) -> Any:
        return self._loader.create_module(spec)

    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        if self in sys.meta_path:
            sys.meta_path.remove(self)
        self._patch(module)

    def __getattr__(self, name: str) -> Any:
        """Forwards to the real loader, for callers that use a spec's loader to read a package's files."""
        return getattr(self._loader, name)
