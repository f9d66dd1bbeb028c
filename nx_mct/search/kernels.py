"""Chooses the instruction set, and imports the modules built for it."""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from nx_mct import __version__
from nx_mct._native import cpu

_NAMES = ("avx512", "avx2", "portable")
# These modules gain nothing from AVX-512, so cython_src/modules/CMakeLists.txt does not build them for it.
_UP_TO_AVX2 = ("counting", "filtering", "node_numbers", "percolation")


@cache
def available() -> tuple[str, ...]:
    """The kernels that are built and that this processor runs, fastest first."""
    if cpu.version != __version__:
        raise ImportError(f"nx-mct {__version__} found the compiled modules of {cpu.version}: reinstall it")
    return tuple(name for name in cpu.instruction_sets() if find_spec(f"nx_mct._native.kernel_{name}"))


def chosen() -> str:
    """The kernel that NX_MCT_KERNEL forces, or else the fastest."""
    name = cpu.variable(b"NX_MCT_KERNEL")
    if not name:
        return available()[0]
    if name not in _NAMES:
        raise ValueError(f"NX_MCT_KERNEL is {name!r}, but must be one of {', '.join(_NAMES)}")
    if name not in available():
        raise ValueError(f"NX_MCT_KERNEL is {name!r}, but this machine runs only {', '.join(available())}")
    return name


@cache
def load(module: str, kernel: str) -> ModuleType:
    """The build of ``<module>.pyx`` for an instruction set."""
    if kernel == "avx512" and module in _UP_TO_AVX2:
        kernel = "avx2"
    return import_module(f"nx_mct._native.{module}_{kernel}")
