# Zeroed arrays that are all freed together. A call on a tiny graph could not afford a NumPy array for each.

from libc.stdint cimport int64_t
from libc.stdlib cimport calloc, free

from base.checked cimport CHECKED


cdef enum:
    BLOCK_BYTES = 8192  # the size of a block from which small arrays are carved
    HEADER_BYTES = 16  # a block begins with the address of the block before it, and padding


# An arena starts as zeros, or with `unused` pointing at `spare` zeroed bytes that its owner provides.
cdef struct Arena:
    char* unused
    size_t spare
    void** newest_block


cdef inline void* carve(Arena* arena, int64_t count, size_t item_size) except NULL nogil:
    """Room for `count` items, aligned for 64 bits."""
    cdef size_t size = (count * item_size + 8) & ~<size_t>7
    if CHECKED:  # a block of its own, with not a byte to spare, so that the sanitizer sees any overrun
        return new_block(arena, count * item_size)
    if size > arena.spare:
        if size > BLOCK_BYTES // 2:
            return new_block(arena, size)
        arena.unused = <char*>new_block(arena, BLOCK_BYTES)
        arena.spare = BLOCK_BYTES
    arena.unused += size
    arena.spare -= size
    return arena.unused - size


cdef inline void* new_block(Arena* arena, size_t size) except NULL nogil:
    cdef void** block = <void**>calloc(HEADER_BYTES + size, 1)
    if block == NULL:
        with gil:
            raise MemoryError
    block[0] = arena.newest_block
    arena.newest_block = block
    return <char*>block + HEADER_BYTES


cdef inline int* carve_ints(Arena* arena, int64_t count) except NULL nogil:
    return <int*>carve(arena, count, sizeof(int))


cdef inline void release_arena(Arena* arena) noexcept nogil:
    cdef void** block
    while arena.newest_block != NULL:
        block = arena.newest_block
        arena.newest_block = <void**>block[0]
        free(block)
