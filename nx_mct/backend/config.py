"""The class of ``nx.config.backends.mct``."""

import numbers
from typing import Any

from networkx.utils.configs import Config


class MctConfig(Config):  # type: ignore[misc]
    """Settings of nx-mct. A keyword of the same name overrides each.

    Parameters
    ----------
    threads : int or None
        The most threads that a search may use. None leaves it to ``NX_MCT_THREADS``, or else
        allows as many as the process has processors.
    time_limit : float or None
        Seconds after which an unfinished search raises ``nx_mct.TimeLimitReached``. None is no limit.
    """

    threads: int | None
    time_limit: float | None

    def _on_setattr(self, key: str, value: Any) -> int | float | None:
        if value is None:
            return None
        if key == "threads":
            if isinstance(value, bool) or not isinstance(value, numbers.Integral):
                raise TypeError(f"threads must be an integer or None, not {value!r}")
            if value < 1:
                raise ValueError(f"threads must be at least 1, not {value!r}")
            return int(value)
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError(f"time_limit must be a number of seconds or None, not {value!r}")
        if not float(value) >= 0:
            raise ValueError(f"time_limit must be at least 0, not {value!r}")
        return float(value)
