"""A cluster's task is a bundle of many parts, so that it seldom runs out of work before its budget.

Portions are poor estimates one by one, but their errors cancel in a sample from all over a stack.
"""

import heapq

from nx_mct.search.job import Job, Part, Stack

_Ranked = tuple[float, tuple[int, ...], Part]  # The negated portion, the place in the stack, and the part.


def portion_of(stack: Stack) -> float:
    return sum([part.portion for part in stack], 0.0)


def cut(job: Job, stack: Stack, pieces: int) -> Stack:
    """The same search in the same order, with each part split towards 1/`pieces` of the stack's portion."""
    grain = portion_of(stack) / pieces
    heap: list[_Ranked] = [(-part.portion, (i,), part) for i, part in enumerate(stack)]
    heapq.heapify(heap)
    whole: list[_Ranked] = []
    while heap and -heap[0][0] > grain and len(heap) + len(whole) < len(stack) + 2 * pieces:
        _, place, part = largest = heapq.heappop(heap)
        first, rest = job.split((part,), 2)
        if not rest:
            whole.append(largest)
            continue
        for i, half in enumerate(rest + first):
            heapq.heappush(heap, (-half.portion, (*place, i), half))
    return tuple(part for _, _, part in sorted(heap + whole, key=lambda item: item[1]))


def deal(stack: Stack, hands: int) -> tuple[Stack, Stack]:
    """One of `hands` bundles of about equal portion, and the rest, which is empty if no deal is fair."""
    least = portion_of(stack) / (4 * len(stack)) or 1.0  # A part with no portion may yet take long.
    taken: list[Part] = []
    rest: list[Part] = []
    owed = dealt = left = 0.0
    for part in stack:
        portion = max(part.portion, least)
        owed += portion / hands
        if owed > 0 and not (taken and 2 * owed < portion):
            taken.append(part)
            owed, dealt = owed - portion, dealt + portion
        else:
            rest.append(part)
            left += portion
    return (tuple(taken), tuple(rest)) if taken and 8 * hands * left > dealt + left else (stack, ())
