# What only the checked build does. In any other build these cost nothing.

cdef extern from "<assert.h>" nogil:
    void check "assert"(bint condition) noexcept


cdef extern from * nogil:
    """
    #ifdef NX_MCT_CHECKED
    #include <sanitizer/asan_interface.h>
    #define MCT_CHECKED 1
    #else
    #define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
    #define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
    #define MCT_CHECKED 0
    #endif
    """
    enum:
        CHECKED "MCT_CHECKED"

    # AddressSanitizer reports any access to poisoned bytes.
    void poison "ASAN_POISON_MEMORY_REGION"(const void* start, size_t size) noexcept
    void unpoison "ASAN_UNPOISON_MEMORY_REGION"(const void* start, size_t size) noexcept
