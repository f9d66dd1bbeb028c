# Remembers the places of short names, at one cache miss a look-up where a dict of bytes takes three.
#
# It is only a cache: a name whose few slots are taken is not kept, so no file can make it slow.

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcmp, memcpy, memset


cdef enum:
    NAME_WORDS = 7
    NAME_BYTES = 4 * NAME_WORDS
    NAME_PROBES = 4


cdef struct Name:
    uint32_t words[NAME_WORDS]  # the text, padded with zeros
    int32_t place  # the name's place in the dict of names, plus one; 0 marks an empty slot


cdef struct NameCache:
    Name* slots  # there are 2**bits + NAME_PROBES, or none before the first `make_room`
    int bits


cdef inline void spell(Name* name, const unsigned char* text, size_t length) noexcept nogil:
    """The length must be at most NAME_BYTES."""
    memset(name, 0, sizeof(Name))
    memcpy(name.words, text, length)


cdef inline Name* slot_for(NameCache* cache, const Name* name) noexcept nogil:
    """The slot that has this name, or else an empty one for it, or else NULL."""
    cdef uint64_t mixed = 0
    cdef int i
    for i in range(NAME_WORDS):
        mixed = ((mixed >> 29 | mixed << 35) ^ name.words[i]) * 0x9E3779B97F4A7C15ULL
    cdef Name* slot = cache.slots + (mixed >> (64 - cache.bits))
    for i in range(NAME_PROBES):
        if slot[i].place == 0 or memcmp(slot[i].words, name.words, NAME_BYTES) == 0:
            return slot + i
    return NULL


cdef inline int make_room(NameCache* cache, size_t names) except -1:
    """Keeps the slots at most half full. It is called for each new name."""
    if cache.slots != NULL and names < <size_t>1 << (cache.bits - 1):
        return 0
    cdef NameCache old = cache[0]
    cdef int bits = max(old.bits + 1, 10)
    cdef Name* slot = <Name*>calloc((<size_t>1 << bits) + NAME_PROBES, sizeof(Name))
    cdef size_t i
    if slot == NULL:
        raise MemoryError
    cache[0] = NameCache(slot, bits)
    for i in range((<size_t>1 << old.bits) + NAME_PROBES if old.slots != NULL else 0):
        slot = slot_for(cache, old.slots + i) if old.slots[i].place else NULL
        if slot != NULL:
            slot[0] = old.slots[i]
    free(old.slots)
    return 0
