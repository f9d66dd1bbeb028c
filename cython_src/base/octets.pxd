# 64 lanes of one byte each, on every instruction set. Memory is aligned to 64 bytes.

from libc.stdint cimport uint8_t, uint64_t


cdef extern from "base/octets.h" nogil:
    enum:
        BYTE_FLIP "MCT_BYTE_FLIP"  # bits 8i and up of a bitset are its byte i ^ BYTE_FLIP
        PICKS_FAST "MCT_PICKS_FAST"  # whether `pick` is a few instructions

    uint64_t little_endian "mct_little_endian"(uint64_t word) noexcept  # swaps the bytes if big-endian

    ctypedef struct Octets "mct_octets":
        pass

    Octets load "mct_octets_load"(const void* source) noexcept
    void store "mct_octets_store"(void* target, Octets a) noexcept
    Octets splat "mct_octets_splat"(uint8_t x) noexcept
    Octets both "mct_octets_and"(Octets a, Octets b) noexcept
    Octets either "mct_octets_or"(Octets a, Octets b) noexcept
    Octets without "mct_octets_without"(Octets a, Octets b) noexcept
    Octets plus "mct_octets_add"(Octets a, Octets b) noexcept  # modulo 256
    # a + b in the lanes where x and y have no bit in common, else a
    Octets plus_if_apart "mct_octets_add_if_apart"(Octets a, Octets b, Octets x, Octets y) noexcept
    Octets equal "mct_octets_equal"(Octets a, Octets b) noexcept  # 255 in the lanes that are equal, else 0
    bint any_set "mct_octets_any"(Octets a) noexcept
    # In each run of 16 lanes, interleave the first (low) or the last (high) eight lanes of a and of b.
    Octets zip_low "mct_octets_zip_low"(Octets a, Octets b) noexcept
    Octets zip_high "mct_octets_zip_high"(Octets a, Octets b) noexcept
    # Read `count` words, at most eight, as bytes. Bit i is set if byte `bytes[i] % 64` meets `bits[i]`.
    uint64_t pick "mct_octets_pick"(const uint64_t* words, int count, Octets bytes, Octets bits) noexcept
