"""Tells which kernels may be imported. Built with baseline flags, so it runs anywhere."""

from libc.stdlib cimport getenv


cdef extern from "base/cpu.h":
    const char* NX_MCT_VERSION
    bint mct_has_avx2()
    bint mct_has_avx512()

version = NX_MCT_VERSION.decode()


def instruction_sets():
    """The kernels that this processor can run, fastest first."""
    return ["avx512"] * mct_has_avx512() + ["avx2"] * mct_has_avx2() + ["portable"]


def variable(const char* name):
    """An environment variable, or "". `os.environ` would cost a tenth of a call on a tiny graph."""
    cdef const char* value = getenv(name)
    return "" if value == NULL else value.decode("utf-8", "replace")
