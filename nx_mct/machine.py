"""The user's settings, and how many cores and how much memory the process may use."""

import math
import os
import sys
from contextlib import suppress
from functools import cache
from typing import Any

from nx_mct._native import cpu

_THREADS_PER_CORE = 4  # More threads per core than this only delay a stop.


def setting(name: str) -> Any:
    # If NetworkX is not imported, nobody has set anything there.
    try:
        return getattr(sys.modules["networkx"].config.backends.mct, name)
    except (KeyError, AttributeError):
        return None


def wanted_threads(given: int | None) -> int:
    wanted: int = given or setting("threads") or default_threads()
    return min(wanted, _THREADS_PER_CORE * usable_cores())


def default_threads() -> int:
    """NX_MCT_THREADS; or else the cores that affinity, the container's quota and OMP_NUM_THREADS allow."""
    return threads_from_environment() or min(usable_cores(), _openmp_threads())


def threads_from_environment() -> int | None:
    if not (text := cpu.variable(b"NX_MCT_THREADS").strip()):
        return None
    if not text.isdecimal() or (threads := int(text)) < 1:
        raise ValueError(f"NX_MCT_THREADS must be a positive integer, not {text!r}")
    return threads


def usable_cores() -> int:
    return max(1, math.ceil(min(_cores_in_affinity(), cgroup_quota())))


def _cores_in_affinity() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    if sys.platform == "win32":
        import ctypes

        own, every, this_process = ctypes.c_size_t(), ctypes.c_size_t(), ctypes.c_void_p(-1)
        ctypes.windll.kernel32.GetProcessAffinityMask(this_process, ctypes.byref(own), ctypes.byref(every))
        if own.value != every.value:  # the masks cover only one group of up to 64 cores
            return own.value.bit_count()
    return os.cpu_count() or 1


def _openmp_threads() -> int:
    # The variable may list a count for each level of nesting. It is OpenMP's, so a faulty value is ignored.
    text = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    return int(text) if text.isdecimal() and int(text) else usable_cores()


def cgroup_quota(root: str = "/sys/fs/cgroup", membership: str = "/proc/self/cgroup") -> float:
    """The least CPU quota, in cores, on the process's control groups and their parents."""
    quota = math.inf
    for group in _control_groups(membership):
        version_1 = " ".join(_read(f"{root}/cpu/{group}/cpu.cfs_{part}_us") for part in ("quota", "period"))
        for fields in (_read(f"{root}/{group}/cpu.max").split(), version_1.split()):
            if len(fields) == 2 and all(field.isdecimal() and int(field) for field in fields):
                quota = min(quota, int(fields[0]) / int(fields[1]))
    return quota


def memory() -> int:
    """The bytes that the machine has and the process may take, where the system tells."""
    if sys.platform == "win32":
        return _machine_memory()
    import resource

    caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min([_machine_memory(), *(cap for cap in caps if cap > 0)])


def address_space_left() -> float:
    """The bytes that a cap on the address space leaves, where there is one and the system tells."""
    if sys.platform != "linux":
        return math.inf
    import resource

    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    pages = _read("/proc/self/statm").split() if cap > 0 else []
    return cap - int(pages[0]) * resource.getpagesize() if pages else math.inf


@cache
def _machine_memory() -> int:
    sizes = [cgroup_memory()]
    with suppress(AttributeError, OSError, ValueError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    return min(size for size in sizes if size > 0)


def cgroup_memory(root: str = "/sys/fs/cgroup", membership: str = "/proc/self/cgroup") -> int:
    """The least limit on memory, in bytes, on the process's control groups and their parents."""
    limits = [
        _read(path).strip()
        for group in _control_groups(membership)
        for path in (f"{root}/{group}/memory.max", f"{root}/memory/{group}/memory.limit_in_bytes")
    ]
    return min([sys.maxsize, *(int(limit) for limit in limits if limit.isdecimal() and int(limit))])


def _control_groups(membership: str) -> set[str]:
    paths = [line.split(":", 2)[-1].split("/") for line in _read(membership).splitlines()]
    return {"", *("/".join(path[: end + 1]) for path in paths for end in range(len(path)))}


def _read(path: str) -> str:
    try:
        with open(path) as file:
            return file.read()
    except (OSError, UnicodeError):
        return ""
