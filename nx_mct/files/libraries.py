"""What the readers that other libraries parse for have in common."""

import errno
import re
from collections.abc import Iterator
from contextlib import contextmanager

from nx_mct.tables.faults import Fault
from nx_mct.text import printable


@contextmanager
def faults_of(kind: str) -> Iterator[None]:
    """Turns a library's errors into a Fault."""
    try:
        yield
    except (Fault, ImportError, MemoryError):
        raise
    except RecursionError:
        raise Fault(f"the {kind} is nested too deeply") from None
    except Exception as error:  # on bad input these readers raise nearly every kind
        if isinstance(error, OSError) and (error.errno or errno.EINVAL) != errno.EINVAL:
            raise  # the system failed, and not the file; but a damaged offset gives EINVAL
        place = re.search(r"(?:: line | at \()(\d+),? (?:column )?\d+(?:\)| \(char \d+\))?$", str(error))
        cause = printable(str(error)[: place.start()] if place else error, 200)
        ended = (
            isinstance(error, EOFError) or "EOF" in cause or cause in ("no element found", "unclosed token")
        )
        state = "cut off" if ended else f"not valid {kind}"
        raise Fault(f"the file is {state} ({cause})", int(place[1]) if place else None) from None
