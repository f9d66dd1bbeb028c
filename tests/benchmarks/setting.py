"""The processor and the software of a run. It needs Linux."""

import platform
import re
from importlib.metadata import version
from pathlib import Path

from nx_mct import machine
from nx_mct.search import kernels

if __name__ == "__main__":
    fields = dict(re.findall(r"(?m)^(.+?)\s*: (.*)$", Path("/proc/cpuinfo").read_text()))
    processor = fields.get("model name", platform.machine())
    if "cpu family" in fields:
        processor += f" (family {fields['cpu family']}, model {fields['model']})"
    libraries = {"networkx": "NetworkX", "numpy": "NumPy", "igraph": "igraph", "highspy": "highspy"}
    versions = ", ".join(f"{name} {version(package)}" for package, name in libraries.items())
    print(f"{machine.usable_cores()} cores: {processor}, with the `{kernels.chosen()}` kernel.")
    print(f"Linux, Python {platform.python_version()}, {versions}.")
    if "avx512" not in kernels.available():
        print("This processor has no AVX-512, so **no table below times the `avx512` kernel.**")
