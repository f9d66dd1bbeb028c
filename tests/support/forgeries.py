"""Certificates that were never written by `solve`: forged from random steps, or mutated from true ones.

A forgery takes a few random steps as if they were allowed, and then branches on all that is left. So if a
checker lets one unsound step through, the rest of the proof is flawless and a false claim passes.
"""

import copy
import io
import itertools
import sys
from contextlib import suppress
from typing import NamedTuple
from unittest import mock

import numpy as np

import nx_mct
from nx_mct.certificate import checking
from nx_mct.certificate.claim import WholeWeights
from support import plain_checker
from support.plain_checker import MAGIC, Frame, Numbers

END, BRANCH, COVER, CONFLICT, SYMMETRY, LEMMA, CUT, BOUND, MERGE, REPLACE, STRUCTION = range(11)


class Problem(NamedTuple):
    neighbours: list[set[int]]
    weights: list[int]
    independent: bool = True
    required: tuple[int, ...] = ()

    @property
    def graph(self):
        edges = [(u, v) for v, row in enumerate(self.neighbours) for u in row]
        return nx_mct.Graph.from_edges(np.array(edges, int).reshape(-1, 2), len(self.neighbours))

    def checked(self, file):
        """The bound that the compiled checker accepts."""
        weights, required = WholeWeights.of(self.weights), np.array(self.required, np.int32)
        return checking.check(file, self.graph._adjacency, weights, self.independent, required)[1]

    @property
    def options(self):
        return {"weight": self.weights, "complement": self.independent, "containing": self.required}

    @property
    def conflicts(self):
        everyone = set(range(len(self.neighbours)))
        return [row if self.independent else everyone - row - {v} for v, row in enumerate(self.neighbours)]

    def optimum(self):
        """By brute force; None if the required vertices conflict."""
        conflicts, required = self.conflicts, set(self.required)
        if any(conflicts[v] & required for v in required):
            return None
        free = {v: weight for v, weight in enumerate(self.weights) if not ({v} | conflicts[v]) & required}
        return heaviest(conflicts, free) + sum(self.weights[v] for v in required)

    def certificate(self, numbers):
        """With the right digests, which `numbers` follow."""
        digests = plain_checker.digests(self.neighbours, self.weights, self.required)
        return MAGIC + encoded([2, 0, self.independent, *digests, *numbers])

    def verdict(self, data):
        """The bound that both checkers accept, or None if both refuse."""
        plain = compiled = None
        with suppress(plain_checker.Invalid):
            plain = plain_checker.check(data, *self)[0]
        with suppress(ValueError):
            compiled = self.checked(io.BytesIO(data))
        assert plain == compiled, (self, decoded(data))
        return plain


def heaviest(conflicts, weights):
    if not weights:
        return 0
    v, *rest = weights
    with_it = weights[v] + heaviest(conflicts, {u: weights[u] for u in rest if u not in conflicts[v]})
    if weights[v] > 0 and conflicts[v].isdisjoint(rest):
        return with_it
    return max(with_it, heaviest(conflicts, {u: weights[u] for u in rest}))


def encoded(numbers):
    data = bytearray()
    for number in numbers:
        places = range(0, max(number.bit_length(), 1), 7)
        data += bytes(number >> place & 127 | 128 * (place != places[-1]) for place in places)
    return bytes(data)


def decoded(data):
    """The numbers that follow the digests."""
    numbers, read = [], Numbers(data[len(MAGIC) :])
    with suppress(plain_checker.Invalid):
        while True:
            numbers.append(read.number())
    return numbers[4 if numbers[:1] == [1] else 5 :]


def random_problem(rng, n, heaviest_weight):
    density, neighbours = rng.uniform(0.15, 0.85), [set() for _ in range(n)]
    for u, v in itertools.combinations(range(n), 2):
        if rng.random() < density:
            neighbours[u].add(v)
            neighbours[v].add(u)
    return Problem(neighbours, [rng.randint(1, heaviest_weight) for _ in range(n)])


def mutated(rng, problem, numbers):
    """The problem and the proof's numbers, with one change to either."""
    neighbours, weights, numbers = copy.deepcopy(problem.neighbours), list(problem.weights), list(numbers)
    (u, v), at, kind = rng.sample(range(len(weights)), 2), rng.randrange(len(numbers)), rng.randrange(10)
    if kind < 3:
        neighbours[u] ^= {v}
        neighbours[v] ^= {u}
    elif kind == 3:
        weights[v] += rng.choice([-1, 1, weights[v]])
    elif kind == 4:
        problem = problem._replace(required=tuple({*problem.required} ^ {v}))
    elif kind == 5:
        numbers[0] = max(numbers[0] - 1, 0)
    elif kind < 8:
        numbers[at] = abs(numbers[at] + rng.choice([-1, 1, -2, 2, 64, 2**31, 2**32, 2**64]))
    else:
        numbers[at : at + rng.randrange(4)] = numbers[rng.randrange(len(numbers)) :][: rng.randrange(4)]
    return problem._replace(neighbours=neighbours, weights=weights), numbers


def forged(rng, problem, bound):
    """A certificate of the bound for independent sets, whose weights have no common divisor."""
    with mock.patch.object(plain_checker, "need", lambda holds: None):
        frame = Frame(None, problem.neighbours, range(len(problem.weights)), problem.weights, bound)
        return problem.certificate([bound, 0, *_block(rng, frame)])


def faults_of(problem, data):
    """The lines of the plain checker that object, if it reads on past each; None if it cannot."""
    lines = set()
    with mock.patch.object(plain_checker, "need", lambda ok: ok or lines.add(sys._getframe(1).f_lineno)):
        try:
            plain_checker.check(data, *problem)
        except (plain_checker.Invalid, LookupError, ZeroDivisionError):
            return None
    return lines


def _block(rng, frame):
    numbers = []
    rules = [[rule] for rule in range(BRANCH, STRUCTION + 1)] + [[MERGE, STRUCTION], [LEMMA, BRANCH]]
    rules += [[LEMMA, BOUND], [LEMMA, LEMMA, BOUND], [LEMMA, CUT, BOUND], [BRANCH, BOUND]]
    for rule in [BOUND] if frame.taken and frame.rows else rng.choice(rules):
        if not frame.w:
            break
        arguments = _arguments(rng, frame, rule)
        numbers += [rule, *arguments]
        frame.numbers = Numbers(encoded(arguments))
        with suppress(plain_checker.Invalid, LookupError, ZeroDivisionError):
            getattr(frame, plain_checker.RULES[rule])()
    return numbers + ([END] if rng.random() < 0.1 else _exhaustive(frame.conflicts, list(frame.w)))


def _exhaustive(conflicts, free):
    numbers = []
    for i, v in enumerate(free):
        numbers += [BRANCH, v, *_exhaustive(conflicts, [u for u in free[i + 1 :] if u not in conflicts[v]])]
    return [*numbers, END]


def as_set(members):
    rising = [-1, *sorted(members)]
    return [len(members), *(later - earlier - 1 for earlier, later in itertools.pairwise(rising))]


def _listed(items):
    return [len(items), *itertools.chain(*items)]


def _arguments(rng, frame, rule):
    conflicts, everyone = frame.conflicts, range(len(frame.conflicts))

    def is_rash():
        return rng.random() < 0.1

    def some(least=0, most=9):
        among = everyone if is_rash() else list(frame.w)
        return rng.sample(among, min(rng.randint(least, most), len(among)))

    def a_class():
        members = set()
        for v in some(2):
            members |= {v} if members <= conflicts[v] or is_rash() else set()
        return as_set(members)

    def a_row():
        row = {v: rng.choice([1, 1, frame.w.get(v, 2)]) for v in some(2)}
        limit = max(heaviest(conflicts, row) - (rng.random() < 0.3), 0)
        return row, [rng.randrange(3), limit, *_listed(row.items())]

    def a_sum():
        pairs = [(name, rng.randint(1, 2)) for name in frame.rows]
        return [0 if is_rash() else rng.randint(1, 2), *_listed(pairs)]

    u, v = some(1)[0], some(1)[0]
    if rule == BRANCH:
        inner = copy.deepcopy(frame)
        with suppress(LookupError):
            inner.take(v)
        return [v, *_block(rng, inner)]
    if rule == COVER:
        return [rng.randint(1, 3), *a_class()]
    if rule == CONFLICT:
        k = rng.randrange(4)
        return [rng.randint(1, 2), k, *itertools.chain(*(a_class() for _ in range(k + 1)))]
    if rule == SYMMETRY:
        moved = sorted(some(2, 3))
        images = rng.choices(moved, k=len(moved)) if is_rash() else rng.sample(moved, len(moved))
        rest = [u for u in frame.w if u not in conflicts[moved[0]] | {moved[0]}]
        return [1, *as_set(moved), *images, 1, moved[0], *_exhaustive(conflicts, rest)]
    if rule == LEMMA:
        row, numbers = a_row()
        inner = Frame(None, conflicts, row, row.values(), numbers[1])
        return numbers + (_block(rng, inner) if is_rash() else _exhaustive(inner.conflicts, list(inner.w)))
    if rule == CUT:
        return a_row()[1] + a_sum()
    if rule == BOUND:
        return a_sum() + as_set(some(0, 1)) + as_set(some(0, rng.randrange(3)))
    if rule == STRUCTION:
        solutions = frame.solutions(frame.around(v))
        choices = [own for own in solutions if (frame.weigh(own) > frame.w.get(v, 0)) != is_rash()]
        return [v, *_listed([as_set(some(1, 3) if is_rash() else choice) for choice in choices])]
    return [u, v]
