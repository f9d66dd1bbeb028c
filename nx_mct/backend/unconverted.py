"""Has NetworkX hand its graphs to the backend as they are.

NetworkX converts the arguments of each call to a backend, and caches the graphs. This backend needs no
conversion, and the bookkeeping alone takes longer than NetworkX's own answer on a small graph. A second call
would also warn that the cache was used. There is no public way to decline both, so this module replaces one
private method of each function that is served. If NetworkX changes that method, it is left alone: the cost is
then some microseconds and that warning, never a wrong answer.
"""

import inspect
import logging
from collections.abc import Iterable
from typing import Any

from networkx.utils import backends

_KNOWN_PARAMETERS = ["backend_name", "input_backend_names", "args", "kwargs"]
_logger = logging.getLogger(backends.__name__)


def skip_conversion(interface: type, names: Iterable[str]) -> None:
    for name in names:
        function = getattr(backends, "_registered_algorithms", {}).get(name, bool)
        dispatcher = inspect.unwrap(function, stop=lambda each: hasattr(each, "_convert_and_call"))
        usual = getattr(dispatcher, "_convert_and_call", None)
        if usual is not None and list(inspect.signature(usual).parameters)[:4] == _KNOWN_PARAMETERS:
            dispatcher._convert_and_call = _caller(interface, name, usual)


def _caller(interface: type, name: str, usual: Any) -> Any:
    def call(backend_name: str, input_backend_names: Any, args: Any, kwargs: Any, **others: Any) -> Any:
        if backend_name != "mct":
            return usual(backend_name, input_backend_names, args, kwargs, **others)
        _logger.debug("Using backend 'mct' for call to '%s' with no conversion", name)
        return getattr(interface, name)(*args, **kwargs)

    return call
