"""The `nx-mct` command."""

import errno
import os
import signal
import sys
import threading
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NoReturn

import nx_mct
from nx_mct.command import arguments as flags
from nx_mct.command import output
from nx_mct.extras import import_extra

PROVEN, FAILED, BAD_INPUT, UNPROVEN = 0, 1, 2, 3
INTERRUPTED, CLOSED_PIPE = 130, 141  # Shells report SIGINT and SIGPIPE with these statuses.
_BY_GRAVITY = (PROVEN, UNPROVEN, INTERRUPTED, BAD_INPUT, FAILED)
_CONNECT_SECONDS = 10


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command, and returns its exit status."""
    if sys.stdout is None:
        output.complain("standard output is closed")
        return FAILED
    try:
        with _sigterm_as_ctrl_c(), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: output.complain(f"warning: {message}")
            try:
                return _run(flags.parse(argv))
            finally:
                output.flush()
    except output.OutputFailed as failure:
        # Python flushes once more as it exits, and would report that failure too.
        with suppress(OSError), open(os.devnull, "w") as sink:
            os.dup2(sink.fileno(), sys.stdout.fileno())
        if _is_closed_pipe(failure.__cause__):
            return CLOSED_PIPE
        output.complain(f"cannot write the result: {failure.__cause__}")
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED


def _is_closed_pipe(error: BaseException | None) -> bool:
    is_invalid = isinstance(error, OSError) and error.errno == errno.EINVAL
    return isinstance(error, BrokenPipeError) or (is_invalid and sys.platform == "win32")


@contextmanager
def _sigterm_as_ctrl_c() -> Iterator[None]:
    def interrupt(*_: object) -> NoReturn:
        raise KeyboardInterrupt

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _run(arguments: Namespace) -> int:
    # NumPy's linear algebra is not used, and its idle threads would spin on the search's cores.
    if "numpy" not in sys.modules:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from nx_mct.command import jobs
    from nx_mct.search import kernels

    statuses = [PROVEN]
    with ExitStack() as resources:
        try:
            kernel = kernels.chosen()
            if arguments.version:
                output.emit(f"nx-mct {nx_mct.__version__} ({kernel} kernel)")
                return PROVEN
            if arguments.plot is not None:
                jobs.check_plot(arguments.plot, arguments.files[0])
            client = (
                None if arguments.scheduler is None else resources.enter_context(_client(arguments.scheduler))
            )
        except (ImportError, ValueError) as error:
            output.complain(error)
            return BAD_INPUT
        try:
            for file in arguments.files:
                statuses.append(_run_file(file, arguments, client))
        except jobs.Stopped:
            statuses.append(UNPROVEN)
        except KeyboardInterrupt:
            output.complain("interrupted")
            statuses.append(INTERRUPTED)
    return max(statuses, key=_BY_GRAVITY.index)


def _client(address: str) -> Any:
    if not address.strip():
        raise ValueError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    distributed = import_extra("distributed", "--scheduler")
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, TypeError, ValueError) as error:
        raise ValueError(f"cannot reach the scheduler at {address}: {error}") from None


def _run_file(file: str, arguments: Namespace, client: Any) -> int:
    from nx_mct.command import jobs
    from nx_mct.files.formats import name_of
    from nx_mct.inputs.files import read_all

    name = name_of(file)
    graph = None
    statuses = [PROVEN]
    try:
        options = {name: getattr(arguments, name) for name in flags.READ_OPTIONS}
        for graph, how, place in jobs.graphs_in(read_all(file, **options), arguments):
            if not arguments.listing:
                statuses.append(
                    PROVEN if jobs.solve(file, graph, arguments, client, how, place) else UNPROVEN
                )
            elif not jobs.list_all(file, graph, arguments, place):
                what = "count" if arguments.count else "list"
                output.complain(f"{name}: the time limit ended the {what} early")
                statuses.append(UNPROVEN)
            graph = None  # The next error would be the reader's, whose message already names the file.
        return max(statuses)
    except ImportError as error:
        output.complain(f"{name}: {error}")
        return BAD_INPUT
    except OSError as error:
        output.complain(f"{error.filename or name}: {error.strerror or error}")
        return FAILED if error.errno == errno.ENOSPC else BAD_INPUT
    except (KeyError, TypeError, ValueError) as error:
        cause = error.args[0] if isinstance(error, KeyError) and error.args else error
        output.complain(cause if graph is None else f"{name}: {cause}")
        return BAD_INPUT
    except (MemoryError, RuntimeError) as error:
        output.complain(f"{name}: {str(error) or 'out of memory'}")
        return FAILED
