"""Checks the steps of a certificate. docs/certificate-format.md states each rule, and why it is sound.

It uses nothing else of the package. Weights and all that comes from them are Python's integers, so nothing
overflows; C's integers hold only vertices and counts, each checked as it is read. Nothing recurses: a rule
that has a block is a generator, which yields the block's frame to `check`.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memset

from array import array

RULES = "end branch cover conflict symmetry lemma cut bound merge replace struction".split()

cdef enum:
    END, BRANCH, COVER, CONFLICT, SYMMETRY, LEMMA, CUT, BOUND, MERGE, REPLACE, STRUCTION
    MOST_DEPTH = 1000  # of blocks within one another
    MOST_SETS = 4096  # classes of a conflict, or solutions within a neighbourhood
    MOST_NAMES = 1 << 30  # of vertices, and of rows

cdef struct Chunk:  # the members of a set from 64 * index on
    int index
    uint64_t bits

cdef struct Set:  # its chunks rise, and one that is missing is empty
    Chunk* chunks
    int count, capacity

cdef uint64_t DE_BRUIJN = 0x03F79D71B4CB0A89
cdef int[64] PLACES = sorted(range(64), key=lambda place: (int(DE_BRUIJN) << place) % 2**64)


cdef inline uint64_t bit(int v) noexcept:
    return <uint64_t>1 << (v & 63)


cdef inline int first(int index, uint64_t bits) noexcept:
    return 64 * index + PLACES[(bits & (0 - bits)) * DE_BRUIJN >> 58]


cdef void* resized(void* block, size_t size) except NULL:
    block = realloc(block, size)
    if block == NULL:
        raise MemoryError
    return block


cdef inline int append(Set* some, int index, uint64_t bits) except -1:
    """Add members, none of them in a chunk before the last."""
    if not some.count or some.chunks[some.count - 1].index != index:
        if some.count == some.capacity:
            some.chunks = <Chunk*>resized(some.chunks, (2 * <size_t>some.count + 2) * sizeof(Chunk))
            some.capacity = 2 * some.count + 2
        some.chunks[some.count] = Chunk(index, 0)
        some.count += 1
    some.chunks[some.count - 1].bits |= bits


cdef inline uint64_t word(const Set* some, int index) noexcept:
    if index < some.count and some.chunks[index].index == index:
        return some.chunks[index].bits
    cdef int low = 0, high = some.count, middle
    while low < high:
        middle = (low + high) >> 1
        if some.chunks[middle].index < index:
            low = middle + 1
        else:
            high = middle
    return some.chunks[low].bits if low < some.count and some.chunks[low].index == index else 0


cdef inline int require(bint holds, str fault) except -1:
    if not holds:
        raise ValueError(fault)


@cython.final
cdef class Reader:
    """The numbers of a file, of at most `most_bits` each. A proof may hold `space` items at a time."""

    cdef object file
    cdef bytes buffer
    cdef const unsigned char* next
    cdef const unsigned char* stop
    cdef int64_t most_bits, space
    cdef readonly int64_t step, rule
    cdef Set classes[MOST_SETS]  # the classes of the step in hand
    cdef unsigned char is_met[MOST_SETS]  # by class: whether propagation has forced a vertex in it

    def __init__(self, file, most_bits, space):
        self.file, self.most_bits, self.space, self.rule = file, most_bits, space, -1

    def __dealloc__(self):
        for k in range(MOST_SETS):
            free(self.classes[k].chunks)

    cpdef bint is_at_end(self) except -1:
        if self.next == self.stop:
            self.buffer = self.file.read(1 << 16)
            self.next = self.buffer
            self.stop = self.next + len(self.buffer)
        return self.next == self.stop

    cdef inline int byte(self) except -1:
        require(self.next != self.stop or not self.is_at_end(), "the file ends too soon")
        self.next += 1
        return (self.next - 1)[0]

    cpdef object number(self):
        cdef int64_t byte = 128, shift = 0, low = 0
        while byte & 128 and shift < 63:
            byte = self.byte()
            low, shift = low | (byte & 127) << shift, shift + 7
        value = <object>low
        while byte & 128:
            require(shift < self.most_bits, "a number is too long")
            byte = self.byte()
            value, shift = value | <object>(byte & 127) << <object>shift, shift + 7
        return value

    cpdef int below(self, int limit) except -1:
        if self.next != self.stop and self.next[0] < min(limit, 128):
            return self.byte()
        value = self.number()
        require(value < limit, "a number is out of range")
        return value

    cdef inline int hold(self, int64_t items) except -1:
        self.space -= items
        require(self.space >= 0, "the proof needs too much memory")


@cython.final
cdef class Frame:
    """A claim: no solution of free vertices weighs more than `room`. Each rule leaves one that implies it."""

    cdef Reader reader
    cdef int n, words
    cdef Set* conflicts  # by vertex
    cdef uint64_t* free
    cdef uint64_t* scratch
    cdef int* listed  # scratch, with a place for each vertex
    cdef object room
    cdef list weights, taken
    cdef bint borrows_weights  # whether an outer block has the same list, so that a change must copy it
    cdef dict rows  # by name: (limit, {vertex: coefficient})
    cdef int64_t held  # how much of the reader's space this frame uses

    def __init__(self, Reader reader not None, list weights not None, room):
        self.reader, self.room, self.weights, self.taken, self.rows = reader, room, [], [], {}
        self.spend(0)
        self.grow(0)
        for weight in weights:
            self.add_vertex(weight)

    def __dealloc__(self):
        for v in range(self.n):
            free(self.conflicts[v].chunks)
        free(self.conflicts)
        free(self.free)
        free(self.scratch)
        free(self.listed)

    cdef int hold(self, int64_t items) except -1:
        self.held += items
        self.reader.hold(items)

    cdef int grow(self, size_t n) except -1:
        self.conflicts = <Set*>resized(self.conflicts, (2 * n + 64) * sizeof(Set))
        self.listed = <int*>resized(self.listed, (2 * n + 64) * sizeof(int))
        self.free = <uint64_t*>resized(self.free, (2 * n + 64) // 8)
        self.scratch = <uint64_t*>resized(self.scratch, (2 * n + 64) // 8)

    cdef int add_vertex(self, weight) except -1:
        cdef int v = self.n
        require(v < MOST_NAMES, "the proof needs too much memory")
        self.hold(4)
        if v >= 64 and not v & (v - 1):
            self.grow(v)
        if v % 64 == 0:
            self.free[self.words], self.words = 0, self.words + 1
        self.conflicts[v], self.n = Set(NULL, 0, 0), v + 1
        self.free[v >> 6] |= bit(v)
        self.reweigh(v, weight)
        return v

    cdef int add_joined(self, weight, neighbours) except -1:
        require(0 < weight <= self.room, "a new vertex has no weight, or exceeds the bound")
        cdef int u, v = self.add_vertex(weight)
        self.hold(2 * len(neighbours))
        for u in sorted(neighbours):
            append(&self.conflicts[v], u >> 6, bit(u))
            append(&self.conflicts[u], v >> 6, bit(v))
        return v

    cdef inline int reweigh(self, int v, weight) except -1:
        if self.borrows_weights:
            self.weights, self.borrows_weights = self.weights[:], False
        while len(self.weights) <= v:
            self.weights.append(0)
        self.weights[v] = weight

    cdef inline bint conflict(self, int u, int v) noexcept:
        return word(&self.conflicts[u], v >> 6) & bit(v) != 0

    cdef inline bint is_free(self, int v) noexcept:
        return self.free[v >> 6] & bit(v) != 0

    cdef inline void drop(self, int v) noexcept:
        self.free[v >> 6] &= ~bit(v)

    cdef int list_members(self, const Set* some, const uint64_t* among) noexcept:
        """Put the set's members that are `among` into `listed`, and return their number."""
        cdef int c, count = 0
        cdef uint64_t bits
        for c in range(some.count):
            bits = some.chunks[c].bits & among[some.chunks[c].index]
            while bits:
                self.listed[count], count = first(some.chunks[c].index, bits), count + 1
                bits &= bits - 1
        return count

    cdef list neighbours(self, int v):
        return [self.listed[i] for i in range(self.list_members(&self.conflicts[v], self.free))]

    cdef inline int spend(self, amount) except -1:
        self.room -= amount
        require(self.room >= 0, "the bound is exceeded")

    cdef inline int pay(self, amount, int count) except -1:
        """Pay the amount to the first `count` vertices of `listed`."""
        cdef int v
        for v in self.listed[:count]:
            if self.weights[v] is amount or self.weights[v] <= amount:
                self.drop(v)
            else:
                self.reweigh(v, self.weights[v] - amount)

    cdef int take(self, int v) except -1:
        require(self.is_free(v), "a vertex is not free")
        self.drop(v)
        self.taken.append(v)
        for chunk in self.conflicts[v].chunks[: self.conflicts[v].count]:
            self.free[chunk.index] &= ~chunk.bits
        self.spend(self.weights[v])

    cdef list solutions(self, list vertices):
        """Every solution within these vertices, as (weight, members)."""
        found, stack = [], [(0, (), vertices)]
        while stack:
            weight, members, vertices = stack.pop()
            found.append((weight, members))
            require(len(found) + len(stack) + len(vertices) <= MOST_SETS, "a neighbourhood is too large")
            for i, v in enumerate(vertices):
                rest = [u for u in vertices[:i] if not self.conflict(u, v)]
                stack.append((weight + self.weights[v], (*members, v), rest))
        return found

    # Reading

    cdef inline int read_vertex(self) except -1:
        cdef int v = self.reader.below(self.n)
        require(self.is_free(v), "a vertex is not free")
        return v

    cdef int read_listed(self) except -1:
        """Read a set of free vertices into `listed`, and return its size."""
        cdef int i, v = -1, count = self.reader.below(self.n + 1)
        for i in range(count):
            v = self.listed[i] = v + 1 + self.reader.below(self.n - 1 - v)
            require(self.is_free(v), "a vertex is not free")
        return count

    cdef list read_set(self):
        return [self.listed[i] for i in range(self.read_listed())]

    cdef int read_class(self, Set* members) except -1:
        cdef int v, count = self.read_listed()
        members.count = 0
        for v in self.listed[:count]:
            for chunk in members.chunks[: members.count]:
                require(not chunk.bits & ~word(&self.conflicts[v], chunk.index), "a class lacks a conflict")
            append(members, v >> 6, bit(v))

    cdef tuple read_sum(self, dict weights, set taken):
        """Read a scale and multipliers. Returns the scale, and times it a bound and the reduced weights."""
        scale, total = self.reader.number(), 0
        require(scale > 0, "the scale is 0")
        reduced = {v: scale * weight for v, weight in weights.items()}
        for _ in range(self.reader.below(len(self.rows) + 1)):
            row = self.rows.get(self.reader.below(MOST_NAMES))
            require(row is not None, "no row has that name")
            multiplier = self.reader.number()
            total += multiplier * row[0]
            for v, coefficient in (<dict>row[1]).items():
                if v in reduced:
                    reduced[v] -= multiplier * coefficient
                elif v in taken:
                    total -= multiplier * coefficient
        return scale, total + sum([weight for weight in reduced.values() if weight > 0]), reduced

    # The rules

    cdef int end(self) except -1:
        cdef uint64_t* fits = self.scratch  # who could still join, by chunk of the first member's conflicts
        cdef int count, start, c, later, v
        for start in range(self.words):
            while self.free[start]:
                v = self.listed[0] = first(start, self.free[start])
                row, amount, count = &self.conflicts[v], self.weights[v], 1
                for c in range(row.count):
                    fits[c] = row.chunks[c].bits & self.free[row.chunks[c].index]
                for c in range(row.count):
                    while fits[c]:
                        v = self.listed[count] = first(row.chunks[c].index, fits[c])
                        count += 1
                        if self.weights[v] is not amount and self.weights[v] < amount:
                            amount = self.weights[v]
                        for later in range(c, row.count):
                            fits[later] &= word(&self.conflicts[v], row.chunks[later].index)
                self.spend(amount)
                self.pay(amount, count)

    def branch(self, int v):
        cdef bytes were_free = (<char*>self.free)[: 8 * self.words]
        cdef int64_t size = self.n, taken = len(self.taken)
        room, weights, borrowed = self.room, self.weights, self.borrows_weights
        self.reader.hold(size)
        self.borrows_weights = True
        self.take(v)
        yield self
        self.reader.hold(-size)
        self.room, self.weights, self.borrows_weights = room, weights, borrowed
        del self.taken[taken:]
        memset(self.free, 0, 8 * self.words)
        memcpy(self.free, <char*>were_free, len(were_free))
        self.drop(v)

    cdef int cover(self, bint is_conflict) except -1:
        amount = self.reader.number()
        cdef int i, k, count = self.reader.below(MOST_SETS) + 1 if is_conflict else 1
        cdef Set* classes = self.reader.classes
        for k in range(count):
            self.read_class(&classes[k])
        for i in range(self.list_members(&classes[0], self.free) if is_conflict else 0):
            require(self.propagation_fails(self.listed[i], classes, count), "propagation finds no conflict")
            PyErr_CheckSignals()
        self.spend(amount * (count - is_conflict))
        for k in range(count):
            self.pay(amount, self.list_members(&classes[k], self.free))

    cdef bint propagation_fails(self, int v, const Set* classes, int count) noexcept:
        """Whether forcing v of the first class, and then each last member of a class, empties a class."""
        cdef unsigned char* is_met = <unsigned char*>memset(self.reader.is_met, 0, count)
        cdef uint64_t* blocked = <uint64_t*>memset(self.scratch, 0, 8 * self.words)
        cdef uint64_t bits
        cdef int c, k = 0, idle = 0, left = 1  # members left in class k: 0, 1 (which is v), or more
        while left and idle < count:
            idle += 1
            if left == 1:
                is_met[k], idle = True, 0
                for chunk in self.conflicts[v].chunks[: self.conflicts[v].count]:
                    blocked[chunk.index] |= chunk.bits
            k = k + 1 if k + 1 < count else 0
            left = 2 * is_met[k]
            for c in range(0 if left else classes[k].count):
                bits = classes[k].chunks[c].bits & ~blocked[classes[k].chunks[c].index]
                if bits:
                    v, left = first(classes[k].chunks[c].index, bits), left + 1 + (bits & (bits - 1) != 0)
        return not left

    cdef dict read_map(self):
        moved = self.read_set()
        image = {v: self.read_vertex() for v in moved}
        require(sorted(image.values()) == moved, "a symmetry is not a permutation")
        for v, u in image.items():
            require(self.weights[v] == self.weights[u], "a symmetry changes a weight")
            for other in self.neighbours(v):
                require(self.conflict(u, image.get(other, other)), "a symmetry loses a conflict")
        self.reader.hold(8 + 8 * len(image))
        PyErr_CheckSignals()
        return image

    def symmetry(self):
        maps = [self.read_map() for _ in range(self.reader.below(self.n + 1))]
        for _ in range(self.reader.below(self.n + 1)):
            orbit = [self.read_vertex()]
            yield from self.branch(orbit[0])
            for v in orbit:
                for image in maps:
                    if v in image and self.is_free(image[v]):
                        self.drop(image[v])
                        orbit.append(image[v])
        self.reader.hold(-sum([8 + 8 * len(image) for image in maps]))

    def state_row(self, bint is_cut):
        name, limit = self.reader.below(MOST_NAMES), self.reader.number()
        count = self.reader.below(self.n + 1)
        coefficients = dict([(self.reader.below(self.n), self.reader.number()) for _ in range(count)])
        require(len(coefficients) == count and all(coefficients.values()), "a row has a repeat or a zero")
        self.hold(8 + 8 * len(coefficients))
        if is_cut:
            scale, total, _ = self.read_sum(coefficients, set())
            require(total // scale <= limit, "the rows do not add up to the cut")
        else:
            part = self.part(coefficients, limit)
            yield part
            self.reader.hold(-part.held)
        if name in self.rows:
            self.hold(-8 - 8 * len(self.rows[name][1]))
        self.rows[name] = limit, coefficients

    cdef Frame part(self, dict weights, room):
        cdef Frame part = Frame(self.reader, list(weights.values()), room)
        cdef int i, u, v, count
        cdef int* place = <int*>resized(NULL, (self.n + 1) * sizeof(int))
        try:
            memset(self.scratch, 0, 8 * self.words)
            for i, v in enumerate(weights):
                place[v] = i
                self.scratch[v >> 6] |= bit(v)
            for i, v in enumerate(weights):
                count = self.list_members(&self.conflicts[v], self.scratch)
                part.hold(min(count, part.words))
                for u in self.listed[:count]:
                    append(&part.conflicts[place[u]], i >> 6, bit(i))
        finally:
            free(place)
        return part

    cdef int bound(self) except -1:
        weights = {v: self.weights[v] for v in range(self.n) if self.is_free(v)}
        scale, total, reduced = self.read_sum(weights, set(self.taken))
        gap = total - scale * (self.room + 1)
        dropped, taken = self.read_set(), self.read_set()
        for v in dropped:
            require(gap < max(-reduced[v], 0), "the bound does not rule out a vertex")
            self.drop(v)
        for v in taken:
            require(gap < max(reduced[v], 0), "the bound does not force a vertex")
            self.take(v)
        if gap < 0:
            memset(self.free, 0, 8 * self.words)

    cdef int merge(self) except -1:
        cdef int u = self.read_vertex()
        self.drop(u)
        cdef int v = self.read_vertex()
        for other in self.neighbours(v):
            require(self.conflict(u, other), "the vertex that stays has a conflict of its own")
        if not self.conflict(u, v):
            self.reweigh(v, self.weights[u] + self.weights[v])
        elif self.weights[u] > self.weights[v]:
            self.add_joined(self.weights[u] - self.weights[v], set(self.neighbours(u)) - {v})

    cdef int replace(self) except -1:
        cdef int u = self.read_vertex()
        self.drop(u)
        cdef int v = self.read_vertex()
        require(self.conflict(u, v), "a replacement does not conflict with its vertex")
        heaviest = max(self.solutions([other for other in self.neighbours(v) if not self.conflict(u, other)]))
        require(self.weights[u] + heaviest[0] <= self.weights[v], "a replacement is too light")

    cdef list read_choice(self, set around):
        members = self.read_set()
        require(around.issuperset(members), "a choice is not among the neighbours")
        return members

    cdef int struction(self) except -1:
        cdef int centre = self.read_vertex()
        around, gain = self.neighbours(centre), self.weights[centre]
        solutions = self.solutions(around)
        among = set(around)
        choices = [self.read_choice(among) for _ in range(self.reader.below(len(solutions)))]
        for v in (centre, *around):
            self.drop(v)
        self.spend(gain)
        reach, made = {v: self.neighbours(v) for v in around}, {}
        for members in choices:
            weight, rim = sum([self.weights[v] for v in members]), set().union(*[reach[v] for v in members])
            made[self.add_joined(weight - gain, [*rim, *made])] = weight, rim
        for weight, members in solutions:
            if weight > gain:
                rim = set().union(*[reach[v] for v in members])
                is_offered = any([offered >= weight and own <= rim for offered, own in made.values()])
                require(is_offered, "a choice is missing")
                PyErr_CheckSignals()


cdef int check(Frame frame) except -1:
    """Check the frame's block."""
    cdef Reader reader = frame.reader
    cdef list waiting = []  # for each block further out: its frame, and its unfinished step
    while True:
        PyErr_CheckSignals()
        reader.step, reader.rule, step = reader.step + 1, -1, None
        rule = reader.rule = reader.below(STRUCTION + 1)
        if rule == END:
            frame.end()
            if not waiting:
                return reader.hold(-frame.held)
            frame, step = waiting.pop()
        elif rule == BRANCH:
            step = frame.branch(frame.read_vertex())
        elif rule == COVER or rule == CONFLICT:
            frame.cover(rule == CONFLICT)
        elif rule == SYMMETRY:
            step = frame.symmetry()
        elif rule == LEMMA or rule == CUT:
            step = frame.state_row(rule == CUT)
        elif rule == BOUND:
            frame.bound()
        elif rule == MERGE:
            frame.merge()
        elif rule == REPLACE:
            frame.replace()
        else:
            frame.struction()
        inner = None if step is None else next(step, None)
        if inner is not None:
            waiting.append((frame, step))
            require(len(waiting) < MOST_DEPTH, "the proof is nested too deeply")
            frame = inner


def check_independent_sets(
    Reader reader, const int64_t[::1] starts, const int64_t[::1] stops, const int[::1] rows, weights, room
):
    """Check a proof for independent sets. Row v has v's conflicts, rising: ``rows[starts[v]:stops[v]]``."""
    cdef Frame frame = Frame(reader, weights, room)
    cdef int64_t v, e
    for v in range(frame.n):
        for e in range(starts[v], stops[v]):
            append(&frame.conflicts[v], rows[e] >> 6, bit(rows[e]))
    check(frame)


def check_cliques(
    Reader reader, const int64_t[::1] starts, const int64_t[::1] stops, const int[::1] rows, weights, room
):
    """Check a proof for cliques. The neighbours that come before v are ``rows[starts[v]:stops[v]]``."""
    cdef int i, j, u, v, n = <int>len(weights), core = reader.below(n + 1)
    cdef int[::1] place = array("i", [-1]) * (n + 1)
    cdef int64_t e
    heaviest = max(weights, default=0)
    for v in range(n - 1, core - 2, -1):
        if v < core:
            members, left = list(range(core)), room
        elif heaviest * (1 + stops[v] - starts[v]) <= room:
            continue
        else:
            members, left = sorted([rows[e] for e in range(starts[v], stops[v])]), room - weights[v]
            if sum([weights[u] for u in members]) <= left:
                continue
        frame = Frame(reader, [weights[u] for u in members], left)
        frame.hold(<int64_t>frame.n * frame.words)
        for i, u in enumerate(members):
            place[u] = i
            for j in range(frame.words):
                append(&frame.conflicts[i], j, frame.free[j] & ~(bit(i) if j == i >> 6 else 0))
            for e in range(starts[u], stops[u]):
                j = place[rows[e]]
                if j >= 0:
                    frame.conflicts[i].chunks[j >> 6].bits &= ~bit(j)
                    frame.conflicts[j].chunks[i >> 6].bits &= ~bit(i)
        for u in members:
            place[u] = -1
        check(frame)
