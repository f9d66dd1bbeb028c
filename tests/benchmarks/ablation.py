"""Changes one field of `Tuning` at a time, on the graphs whose search reads that field."""

import math
import sys
from contextlib import closing
from statistics import median

from measure import Install, parse_field
from rows import OURS, checked

from nx_mct.tuning import Tuning

WORST_RATIO = 4  # of work, at which a changed call is cut off
LEAST_WORK = 20_000_000  # that it gets all the same
CALLS_PER_DEFAULT = 20  # the default call is repeated among the others, so that its time is a fair one


def neighbours(value):
    """A switch flipped; a number halved and doubled; a tuple with each member so changed, or left out.

    A fraction rises at most half way to 1.
    """
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int):
        return sorted({value // 2, value * 2} - {value})
    if isinstance(value, float) and math.isfinite(value):
        return [value / 2, min(value * 2, (1 + value) / 2) if value < 1 else value * 2]
    if not isinstance(value, tuple):
        return []
    if all(isinstance(member, str) for member in value):
        return [value[:i] + value[i + 1 :] for i in range(len(value))]
    return [(*value[:i], new, *value[i + 1 :]) for i, old in enumerate(value) for new in neighbours(old)]


def changes_of(texts):
    """Each change is a dict of fields. Several that belong together are joined by "+"."""
    for text in texts or Tuning._fields:
        if text in Tuning._fields:
            old = Tuning._field_defaults[text]
            for new in neighbours(old):
                yield {text: min(new, (100 + old) // 2) if "percent" in text else new}
        else:
            yield dict(map(parse_field, text.split("+")))


def rows_of_case(install, changes, options):
    """Where the default does not finish, each change has the same limits, and its weight and gap tell."""
    first = install.call(OURS, trace=True)
    if first.status == "failed":
        raise SystemExit(f"{first.graph}: {first.engine}")
    changes = [change for change in changes if not install.reply["fields"].isdisjoint(change)]
    limit = {"work_limit": WORST_RATIO * (first.work or 0) + LEAST_WORK} if first.status == "ok" else {}
    defaults, rows = [install.call(OURS)], []
    for number, change in enumerate(changes, 1):
        name = "+".join(f"{field}={value!r}" for field, value in change.items())
        seconds = min(options.cutoff, 4 * WORST_RATIO * first.seconds + 1)
        rows.append(install.call(name, limit | change, time_limit=seconds))
        if number % CALLS_PER_DEFAULT == 0 or number == len(changes):
            defaults.append(install.call(OURS))
    return checked([defaults[0]._replace(processor=median(row.processor for row in defaults)), *rows])


def rows_of(cases, options):
    changes = list(changes_of(options.fields))
    with closing(Install(sys.executable, options)) as install:
        for case in cases:
            install.take(case, case.load(case.seed))
            yield from rows_of_case(install, changes, options)
