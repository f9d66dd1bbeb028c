"""A checker of formats 1 and 2 that follows docs/certificate-format.md, with sets and no care for speed.

It imports nothing of nx_mct.
"""

import hashlib
import math
import struct
from fractions import Fraction

MAGIC = b"nx-mct certificate\n"
RULES = "end branch cover conflict symmetry lemma cut bound merge replace struction".split()  # noqa: SIM905


class Invalid(Exception):
    pass


def need(holds):
    if not holds:
        raise Invalid


class Numbers:
    def __init__(self, data):
        self.bytes, self.depth, self.rules = iter(data), 0, set()

    def number(self):
        value = 0
        for place, byte in enumerate(self.bytes):
            value += (byte & 127) << 7 * place
            if byte < 128:
                return value
        raise Invalid

    def list(self, item, most=math.inf):
        count = self.number()
        need(count <= most)
        return [item() for _ in range(count)]

    def set(self):
        members = []
        for gap in self.list(self.number):
            members.append(members[-1] + 1 + gap if members else gap)
        return members

    def pairs(self, most=math.inf):
        return self.list(lambda: (self.number(), self.number()), most)


class Frame:
    def __init__(self, numbers, conflicts, vertices, weights, room):
        place = {v: i for i, v in enumerate(vertices)}
        self.numbers, self.rows = numbers, {}
        self.conflicts = [{place[u] for u in conflicts[v] if u in place} for v in vertices]
        self.w, self.taken, self.room = dict(enumerate(weights)), set(), room  # `w` has the free vertices
        self.spend(0)

    def spend(self, amount):
        self.room -= amount
        need(self.room >= 0)

    def around(self, v):
        return self.conflicts[v] & self.w.keys()

    def weigh(self, vertices):
        return sum(self.w[v] for v in vertices)

    def drop(self, vertices):
        for v in vertices:
            self.w.pop(v, None)

    def take(self, v):
        need(v in self.w)
        self.spend(self.w[v])
        self.taken.add(v)
        self.drop({v} | self.conflicts[v])

    def pay(self, amount, members):
        for v in self.w.keys() & members:
            self.w[v] -= amount
            if self.w[v] <= 0:
                del self.w[v]

    def make(self, weight, conflicts):
        v = len(self.conflicts)
        self.conflicts.append(set(conflicts))
        for u in conflicts:
            self.conflicts[u].add(v)
        self.w[v] = weight
        return v

    def solutions(self, vertices):
        found = [set()]
        for v in vertices:
            found += [some | {v} for some in found if not some & self.conflicts[v]]
            need(len(found) <= 4096)
        return found

    def vertex(self):
        v = self.numbers.number()
        need(v in self.w)
        return v

    def set(self):
        members = self.numbers.set()
        need(all(v in self.w for v in members))
        return members

    def klass(self):
        members = set(self.set())
        need(all(members - {v} <= self.conflicts[v] for v in members))
        return members

    def row(self):
        limit, pairs = self.numbers.number(), self.numbers.pairs()
        need(len(dict(pairs)) == len(pairs) and all(v < len(self.conflicts) and c for v, c in pairs))
        return limit, dict(pairs)

    def keep(self, name, *row):
        need(name < 2**30)
        self.rows[name] = row

    def sum(self, weights, taken):
        scale, total = self.numbers.number(), 0
        need(scale)
        d = {v: scale * weight for v, weight in weights.items()}
        for name, multiplier in self.numbers.pairs(len(self.rows)):
            need(name in self.rows)
            limit, coefficients = self.rows[name]
            total += multiplier * (limit - sum(coefficients.get(v, 0) for v in taken))
            for v in coefficients.keys() & d.keys():
                d[v] -= multiplier * coefficients[v]
        return scale, total + sum(max(value, 0) for value in d.values()), d

    def block(self):
        self.numbers.depth += 1
        need(self.numbers.depth <= 1000)
        rule = None
        while rule != 0:
            rule = self.numbers.number()
            need(rule <= 10)
            self.numbers.rules.add(RULES[rule])
            getattr(self, RULES[rule])()
        self.numbers.depth -= 1

    def end(self):
        while self.w:
            members = set()
            for v in sorted(self.w):
                if members <= self.conflicts[v]:
                    members.add(v)
            amount = min(self.w[v] for v in members)
            self.pay(amount, members)
            self.spend(amount)

    def branch(self):
        v, before = self.vertex(), (self.room, dict(self.w), set(self.taken))
        self.take(v)
        self.block()
        self.room, self.w, self.taken = before
        self.drop([v])
        return v

    def cover(self):
        amount = self.numbers.number()
        self.pay(amount, self.klass())
        self.spend(amount)

    def conflict(self):
        amount, k = self.numbers.number(), self.numbers.number()
        need(k < 4096)
        classes = [self.klass() for _ in range(k + 1)]
        for v in classes[0]:
            forced = {v}
            while all(lefts := [{u for u in some if not self.conflicts[u] & forced} for some in classes]):
                units = {u for left in lefts if len(left) == 1 for u in left} - forced
                if not units:
                    need(False)
                    break
                forced.add(min(units))
        for some in classes:
            self.pay(amount, some)
        self.spend(k * amount)

    def map(self):
        moved = self.set()
        images = [self.vertex() for _ in moved]
        need(sorted(images) == moved)
        image = {v: v for v in self.w} | dict(zip(moved, images, strict=True))
        for v in self.w:
            need(
                self.w[image[v]] == self.w[v] and {image[u] for u in self.around(v)} == self.around(image[v])
            )
        return image

    def symmetry(self):
        maps = self.numbers.list(self.map, len(self.conflicts))

        def pair():
            orbit = {self.branch()}
            while more := {image[v] for image in maps for v in orbit} - orbit:
                orbit |= more
            self.drop(orbit)

        self.numbers.list(pair, len(self.conflicts))

    def lemma(self):
        name, (limit, coefficients) = self.numbers.number(), self.row()
        Frame(self.numbers, self.conflicts, coefficients, coefficients.values(), limit).block()
        self.keep(name, limit, coefficients)

    def cut(self):
        name, (limit, coefficients) = self.numbers.number(), self.row()
        scale, total, _ = self.sum(coefficients, ())
        need(limit >= total // scale)
        self.keep(name, limit, coefficients)

    def bound(self):
        scale, total, d = self.sum(self.w, self.taken)
        gap, to_drop, to_take = total - scale * (self.room + 1), self.set(), self.set()
        need(all(gap < max(-d[v], 0) for v in to_drop) and all(gap < max(d[v], 0) for v in to_take))
        self.drop(to_drop)
        for v in to_take:
            self.take(v)
        if gap < 0:
            self.w = {}

    def merge(self):
        u, v = self.vertex(), self.vertex()
        need(u != v and self.around(v) - {u} <= self.conflicts[u])
        if v not in self.conflicts[u]:
            self.w[v] += self.w[u]
        elif self.w[u] > self.w[v]:
            self.make(self.w[u] - self.w[v], self.around(u) - {v})
        self.drop([u])

    def replace(self):
        u, v = self.vertex(), self.vertex()
        need(v in self.conflicts[u])
        within = self.solutions(self.around(v) - self.conflicts[u] - {u})
        need(all(self.weigh(some) + self.w[u] <= self.w[v] for some in within))
        self.drop([u])

    def struction(self):
        v = self.vertex()
        around, gain, solutions = self.around(v), self.w[v], self.solutions(self.around(v))
        choices = self.numbers.list(self.set, len(solutions) - 1)
        need(all(set(choice) <= around and self.weigh(choice) > gain for choice in choices))

        def described(some):
            return self.weigh(some), {u for member in some for u in self.around(member)} - around - {v}

        offers, made = [described(choice) for choice in choices], set()
        for weight, rim in map(described, solutions):
            need(weight <= gain or any(offered >= weight and own <= rim for offered, own in offers))
        self.drop(around | {v})
        self.spend(gain)
        for weight, rim in offers:
            made.add(self.make(weight - gain, rim | made))


def in_units(weights, shift):
    """Format 1 has no shift."""
    exact = [Fraction(weight) for weight in weights]
    unit = Fraction(1, max((weight.denominator for weight in exact), default=1))
    if shift is not None:
        unit *= 2**shift
    elif unit < 1:
        while 2 * unit * 2**60 <= sum(weight for weight in exact if weight > 0):
            unit *= 2
    return [math.ceil(weight / unit) for weight in exact]


def digests(neighbours, units, required):
    degrees = [len(row) for row in neighbours]
    graph = b"".join(struct.pack("<q", sum(degrees[:v])) for v in range(len(degrees) + 1))
    graph += b"".join(struct.pack("<i", u) for row in neighbours for u in sorted(row))
    rest = ";".join("".join(f"{number:x}," for number in some) for some in (units, sorted(required)))
    return [int.from_bytes(hashlib.sha256(data).digest()[:16], "little") for data in (graph, rest.encode())]


def check(data, neighbours, weights=None, independent=False, required=(), rules=None):
    """The bound and the solution's weight, both in units. It adds the rules that it meets to `rules`."""
    n, numbers = len(neighbours), Numbers(data[len(MAGIC) :])
    need((version := numbers.number()) in (1, 2))
    shift = numbers.number() if version == 2 else None
    units, everyone = in_units([1] * n if weights is None else weights, shift), set(range(n))
    conflicts = [set(row) if independent else everyone - set(row) - {v} for v, row in enumerate(neighbours)]
    need(data.startswith(MAGIC))
    need([numbers.number() for _ in range(3)] == [independent, *digests(neighbours, units, required)])
    bound, solution = numbers.number(), set(numbers.set())
    need(set(required) <= solution <= everyone and not any(conflicts[v] & solution for v in solution))
    order = [v for v in range(n) if units[v] > 0 and not ({v} | conflicts[v]) & set(required)]
    divisor = math.gcd(*(units[v] for v in order)) or 1
    room = bound // divisor

    def block(vertices, room):
        Frame(numbers, conflicts, vertices, [units[v] // divisor for v in vertices], room).block()

    if not independent:
        candidates, order = order, [numbers.number() for _ in order]
        core = numbers.number()
        need(sorted(order) == candidates and core <= len(order))
        while len(order) > core:
            v = order.pop()
            before = [u for u in order if u not in conflicts[v]]
            if sum(units[u] for u in [v, *before]) // divisor > room:
                block(before, room - units[v] // divisor)
    block(order, room)
    need(next(numbers.bytes, None) is None)
    if rules is not None:
        rules |= numbers.rules
    return bound + sum(units[v] for v in required), sum(units[v] for v in solution)
