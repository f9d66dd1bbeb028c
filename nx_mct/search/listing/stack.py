"""Keeps the solver's recursion off a stack that may be small.

The enumerators have their frames on the heap. The clique kernel recurses, by up to about 200 KiB.
"""

import threading
from queue import SimpleQueue

from nx_mct.adjacency import Vertices
from nx_mct.search.listing.batches import Batches

_SHALLOW_VERTICES = 64
_STACK_BYTES = 2 << 20
_setting = threading.Lock()  # the size of new stacks is set for the whole process


def on_a_large_stack(batches: Batches, vertices: int) -> Batches:
    """The main thread has one, and alone hears Ctrl-C. Any other waits while a helper finds each batch."""
    if vertices <= _SHALLOW_VERTICES or threading.current_thread() is threading.main_thread():
        return batches
    return _from_a_helper(batches)


def _from_a_helper(batches: Batches) -> Batches:
    wishes: SimpleQueue[bool] = SimpleQueue()
    answers: SimpleQueue[Vertices | BaseException | None] = SimpleQueue()

    def serve() -> None:
        while wishes.get():
            try:
                answers.put(next(batches, None))
            except BaseException as fault:
                answers.put(fault)

    if not _start(threading.Thread(target=serve, name="nx-mct", daemon=True)):
        yield from batches
        return
    try:
        while True:
            wishes.put(True)
            if (answer := answers.get()) is None:
                return
            if isinstance(answer, BaseException):
                raise answer
            yield answer
    finally:
        wishes.put(False)


def _start(helper: threading.Thread) -> bool:
    """False if the process can start no more threads."""
    with _setting:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            helper.start()
        except RuntimeError:
            return False
        finally:
            threading.stack_size(usual)
    return True
