# A vector of LANES 32-bit lanes. Loads and stores must be aligned to its size.

from libc.stdint cimport int32_t, uint32_t, uint64_t


cdef extern from "base/lanes.h" nogil:
    enum:
        LANES "MCT_LANES"

    ctypedef struct Lanes "mct_lanes":
        pass

    Lanes load "mct_load"(const uint32_t* source) noexcept
    void store "mct_store"(uint32_t* target, Lanes a) noexcept
    Lanes splat "mct_splat"(uint32_t x) noexcept
    Lanes splat_half "mct_splat_half"(const uint64_t* words, int index) noexcept  # bits 32 * index and up
    Lanes both "mct_and"(Lanes a, Lanes b) noexcept
    Lanes either "mct_or"(Lanes a, Lanes b) noexcept
    Lanes plus "mct_add"(Lanes a, Lanes b) noexcept
    Lanes smaller "mct_min"(Lanes a, Lanes b) noexcept  # lanes must be below 2**31
    uint32_t zeros "mct_zeros"(Lanes a) noexcept  # bit i is set if lane i is 0
    Lanes where "mct_where"(uint32_t bits, Lanes a) noexcept  # lane i is kept if bit i is set, else 0
    int32_t least "mct_least"(Lanes a) noexcept  # lanes must be below 2**31
    void transpose "mct_transpose"(uint64_t* block) noexcept  # 64 x 64 bits, aligned, in place
