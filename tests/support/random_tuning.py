"""Random values of `Tuning`, so that paths which are rare by default meet each other."""

from nx_mct.tuning import Tuning

_WIDEST_FACTOR = 16


def _scaled(rng, name, value):
    if isinstance(value, tuple):
        return tuple(_scaled(rng, name, item) for item in value)
    if type(value) not in (int, float):
        return value
    scaled = value * _WIDEST_FACTOR ** rng.uniform(-1, 1)
    if "percent" in name:
        return min(round(scaled), 99)
    if type(value) is float:
        return min(scaled, 0.999) if value < 1 else max(scaled, 1.0)
    return max(round(scaled), min(value, 1))


def _is_free(name):
    """Times would keep a case from repeating, and a shift is an exponent already."""
    return name not in ("work_limit", "first_sampling") and "seconds" not in name and "shift" not in name


def random_tuning(rng):
    """Some fields, each with a value up to 16 times smaller or larger. A share or a percentage stays one."""
    share = rng.choice([0.03, 0.1, 0.3])
    defaults = Tuning._field_defaults.items()
    chosen = {name: value for name, value in defaults if _is_free(name) and rng.random() < share}
    return {name: _scaled(rng, name, value) for name, value in chosen.items()}
