"""A matrix as text: a square, a triangle or two-mode data, with or without labels."""

import re
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.parse import values_of
from nx_mct.files.content import Content
from nx_mct.files.reading import Reading
from nx_mct.files.table_layout import BLANKS, DELIMITERS, fields
from nx_mct.tables import headers, matrices
from nx_mct.tables.columns import SAMPLE_ROWS
from nx_mct.tables.faults import Fault, Misfit, option, quoted
from nx_mct.tables.matrices import CORNER, SMALL
from nx_mct.tables.options import Options
from nx_mct.tables.spelling import Row, are_numbers, are_values, count_up, label_of, number_or_text, typed

_TITLE_ROWS = 10
_ANY_WIDTH = 1 << 30


class _Plan(NamedTuple):
    """Where a file has the values of its matrix, and their labels."""

    delimiter: int
    start: int  # the number of rows before the values
    first: int  # the column of the first value
    has_heads: bool  # whether each row has a label, its head, just before its values
    width: int  # the number of columns; it is 0 for a lower triangle that has no count above it
    header: Row = ()  # the labels of the columns
    step: int = 0  # how much longer each row is than the last: 1 in a lower triangle, -1 in an upper one
    gap: int = 0  # 1 in a triangle that lacks its diagonal
    weights: Row = ()
    is_two_mode: bool = False
    has_other_header: bool = False  # whether the columns have labels that are not those of the rows

    @property
    def is_matched(self) -> bool:
        """Whether the rows are matched to the columns by their labels."""
        return self.has_heads and bool(self.header) and not self.is_two_mode


def read(content: Content, options: Options) -> Reading:
    if found := fit(content, options) or fit(content, options, of_triangles=True):
        return found
    raise Fault(
        "this is no square or triangle of numbers, with or without labels: it may be cut off. "
        "If its rows and columns are different nodes, pass bipartite=True (--bipartite)"
    )


def fit(content: Content, options: Options, *, of_triangles: bool = False) -> Reading | None:
    if of_triangles and options.bipartite:
        return None
    lines = list(content.sample.rows.values())
    is_whole = content.sample.is_whole and len(lines) < SAMPLE_ROWS
    for delimiter in DELIMITERS:
        if len(lines) < 2 or (delimiter != BLANKS and delimiter not in lines[-1] + lines[-2]):
            continue
        rows = [fields(line, delimiter, _ANY_WIDTH) for line in [*lines[: _TITLE_ROWS + CORNER], lines[-1]]]
        margin = next((i for i, cell in enumerate(rows.pop()) if cell), 0)
        rows = [row[margin:] for row in rows]
        if options.bipartite and (two_mode := _two_mode(rows, delimiter, options)):
            return _read(content, two_mode._replace(first=two_mode.first + margin), options)
        labelled = list(islice(_labelled(rows, delimiter, len(lines)), 1))
        squares = labelled or _squares(rows, delimiter, len(lines), is_whole)
        for plan in _triangles(rows, delimiter) if of_triangles else squares:
            plan = plan._replace(first=plan.first + margin)
            if found := _weighed(content, plan, lines[plan.start :], options):
                return found
    return None


def _key(label: str) -> str:
    """Equal for a label and for R's spelling of it, which has dots for marks, and an X before a digit."""
    return re.sub(r"^X(?=\d)", "", re.sub(r"\W", ".", label_of(label)))


def _step(rows: list[list[str]]) -> int:
    """1 if each row is one cell longer than the last, -1 if each is one shorter, and otherwise 0."""
    steps = set(np.diff(list(map(len, rows))).tolist())
    return steps.pop() if steps in ({1}, {-1}) else 0


def _bodies(rows: list[list[str]]) -> Iterator[tuple[int, list[str], list[list[str]]]]:
    """Each place where the values could start, the row above it, and the first rows from there on."""
    for start in range(min(_TITLE_ROWS, len(rows))):
        body = rows[start : start + CORNER]
        if start > 1 and 2 < len(rows[start - 2]) == len(rows[start - 1]) == len(body[0]):
            return  # two rows as wide as the body are no titles
        cells = [cell for row in body for cell in row[1:CORNER]]
        words = sum(not are_values([cell]) for cell in cells)  # a diagonal may have any mark
        if all(body) and 2 * words < len(cells) and not _is_words(body, 1):
            yield start, rows[start - 1] if start else [], body


def _is_words(body: list[list[str]], column: int) -> bool:
    """Whether each of several rows has a word in this column, as the rows of an edge list may."""
    return len(body) > 1 and not any(are_values(row[column : column + 1]) for row in body)


def _has_corner(header: Row, body: list[list[str]]) -> bool:
    """Whether the header has a cell above the rows' labels. R leaves it out."""
    is_label = are_numbers(header[:1]) or _key(header[0]) in {_key(row[0]) for row in body}
    return not is_label and (not header[0] or sum(len(row) > len(header) for row in body) < 2)


def _labelled(rows: list[list[str]], delimiter: int, least: int) -> Iterator[_Plan]:
    """Plans whose rows have the labels of the columns, in any order. The file has `least` rows or more."""
    for start, above, body in _bodies(rows):
        if not above or (len(body) == 1 and above[0]):
            continue
        heads, widths, has_corner = [row[0] for row in body], list(map(len, body)), _has_corner(above, body)
        labels = list(takewhile(bool, above[has_corner:]))  # a note may stand further right
        n, keys = len(labels), set(map(_key, labels))
        if not has_corner and max(widths) <= n:
            continue
        if not has_corner and are_numbers(labels) and set(widths) != {n + 1} and all(map(all, body)):
            continue  # lists of neighbours are ragged too, but have no empty cells
        are_distinct = len(set(labels)) == n and len(set(heads)) == len(heads)
        if are_distinct and n >= max(2, least - start - 1) and keys.issuperset(map(_key, heads)):
            plan = _Plan(delimiter, start, 1, True, n, labels)
            is_upper = _step(body) == -1 and all(map(all, body)) and widths[0] >= n > 2
            yield plan._replace(step=-1, gap=int(widths[0] == n)) if is_upper else plan


def _squares(rows: list[list[str]], delimiter: int, least: int, is_whole: bool) -> Iterator[_Plan]:
    """Plans whose rows and columns are in one order. The file has `least` rows, or more unless `is_whole`."""
    for start, above, body in _bodies(rows):
        width = len(body[0])
        if not all(len(row) == width and all(row) for row in body):
            continue
        if any(_is_words(body, column) for column in range(2, min(width, CORNER))):
            continue
        for has_heads in (False, True) if are_values(row[0] for row in body[1:]) else (True,):
            plan = _Plan(delimiter, start, has_heads, has_heads, n := width - has_heads)
            if n + start < least or (is_whole and n + start > least):
                continue
            numbers = [cell for row in rows[:start] if are_numbers(row) for cell in row]
            if numbers[:1] == [str(n)] and 0 < len(numbers) - n <= 2 < n and not count_up(numbers[-n:]):
                yield plan._replace(weights=numbers[-n:])
            elif len(set(above[-n:]) - {""}) == n and len(above) <= width:
                if not headers.columns_of_ends(above):
                    yield plan._replace(has_other_header=True) if has_heads else plan._replace(header=above)
            elif not (len(above) == width and are_values(above[1:])):  # a row of values is no title
                yield plan


def _triangles(rows: list[list[str]], delimiter: int) -> Iterator[_Plan]:
    """PHYLIP has the count of the rows above them. A bare triangle has its diagonal if that is constant."""
    for start in range(min(_TITLE_ROWS, len(rows) - 2 + (rows[0] == ["2"]))):
        body, step = rows[start:], _step(rows[start:])
        if not step or not all(map(all, body)) or not all(body) or body[0] == [str(len(body) - 1)]:
            continue
        has_heads = not all(are_values(row[:1]) for row in body)
        values = [row[has_heads:] for row in body]
        if not are_values(cell for row in values for cell in row) or (has_heads and are_numbers(body[0])):
            continue
        above = "".join(rows[start - 1]) if start and len(rows[start - 1]) == 1 else ""
        count = int(above) if re.fullmatch(r"[0-9]{1,9}", above) else 0
        gap = int(len({row[-1 if step > 0 else 0] for row in values if row}) > 1)
        if has_heads and gap and all(values) and not count:
            continue  # rows of a name and a growing list of numbers need not be a triangle
        if step > 0 and len(values[0]) <= 1:
            gap = int(not values[0]) if has_heads else gap
            yield _Plan(delimiter, start, has_heads, has_heads, count, (), step, gap)
        elif step < 0 and (len(values[-1]) <= 1 or len(rows) == _TITLE_ROWS + CORNER):
            gap = int(count > len(values[0])) if count else gap or int(not values[-1])
            yield _Plan(delimiter, start, has_heads, has_heads, len(values[0]) + gap, (), step, gap)


def _two_mode(rows: list[list[str]], delimiter: int, options: Options) -> _Plan | None:
    width = max(map(len, rows))
    are_titles = (len(row) < 2 or (len(row) < width - 1 and not are_values(row[1:])) for row in rows[:-1])
    start = next((i for i, is_title in enumerate(are_titles) if not is_title), None)
    if start is None:
        return None
    top, *body = rows[start:]
    is_numbered = not are_values(top[:1]) and (are_numbers(body[0][:1]) or (width > 3 and count_up(top[1:])))
    header = top if not top[0] or not are_values(top[1:]) or is_numbered else []
    header, body = (["", *header][-width:], body) if header else ([], [top, *body])
    if options.format != "matrix" and not matrices.is_like_a_matrix(header, body, is_two_mode=True):
        return None
    has_heads = matrices.has_heads(header, body)
    plan = _Plan(delimiter, start + bool(header), has_heads, has_heads, (len(header) or width) - has_heads)
    return plan._replace(header=header[has_heads:], is_two_mode=True)


def _weighed(content: Content, plan: _Plan, lines: list[bytes], options: Options) -> Reading | None:
    """The matrix, unless the plan fits only by chance, as a few edges with their weights can be square."""
    has_names = plan.is_matched and (plan.width >= SMALL or not are_numbers(plan.header))
    if (
        options.format == "matrix"
        or has_names
        or plan.weights
        or (plan.step and (plan.has_heads or plan.gap))
    ):
        return _read(content, plan, options)
    rows = [values_of(line, plan.delimiter, 0)[0][plan.first :] for line in lines]
    if plan.step and rows[0][0] == 1 and matrices.are_bits(np.concatenate(rows)):
        cause = "the ones at the triangle's edge could be its diagonal, or edges"
        raise Fault(f"{cause}: pass {option('matrix')} for a diagonal, or add a diagonal of zeros")
    if plan.step:
        return _read(content, plan, options)
    if plan.is_matched and max(map(len, rows)) > plan.width > 2:
        return _read(content, plan, options)  # its error names the stray cell
    if plan.width < (2 if plan.is_matched else 3) or set(map(len, rows)) != {plan.width}:
        return None
    heads = [fields(line, plan.delimiter, plan.first)[-1] for line in lines[:SMALL] if plan.has_heads]
    verdict = _is_matrix(np.nan_to_num(rows, posinf=np.inf, neginf=-np.inf), plan, heads)
    try:
        reading = None if verdict is False else _read(content, plan, options)
    except Misfit:
        if verdict and len(lines) == plan.width > SMALL:
            raise
        return None
    if verdict is None:
        cause = f"the file could be a matrix of {plan.width} rows or an edge list"
        raise Fault(f"{cause}: pass {option('matrix')} or {option('edgelist')}", min(content.sample.rows))
    return reading


def _is_matrix(rows: NDArray[Any], plan: _Plan, heads: Row) -> bool | None:
    """Whether a square is a matrix; or None if it could as well be edges."""
    verdict, are_bits = matrices.square_is_matrix(rows), matrices.are_bits(rows)
    if verdict is None and (plan.is_matched or not are_numbers(heads)):
        verdict = True
    is_one_mode = matrices.is_symmetric(rows) and not (are_bits and rows.trace())
    if verdict and plan.has_other_header and not is_one_mode:
        cures = f"bipartite=True (--bipartite) if they are different nodes, or {option('matrix')} if the same"
        raise Fault(f"the matrix's rows and columns have different labels: pass {cures}")
    is_numbered = bool(heads) and not plan.is_matched and are_numbers(heads)
    return None if is_numbered and are_bits and plan.width <= SMALL else verdict


def _read(content: Content, plan: _Plan, options: Options) -> Reading:
    key = _key if len(set(map(_key, plan.header))) == len(plan.header) else label_of
    column_of = {key(label): i for i, label in enumerate(plan.header)}
    names, heads = list(map(label_of, plan.header)), dict[int, str]()
    sample = list(content.sample.rows.values())[plan.start :]
    corner = [values_of(line, plan.delimiter, 0)[0][plan.first :] for line in sample[:CORNER] + sample[-1:]]
    has_totals = not plan.step and matrices.has_totals(corner, names, is_whole=len(sample) == plan.width)
    # A bare triangle without its diagonal has no row for its first, or last, node.
    unlisted = plan.gap * (not plan.has_heads)
    cells, number = matrices.Cells(options), None
    for number, line in islice(content.rows(), plan.start, None):
        head = "".join(fields(line, plan.delimiter, plan.first)[plan.first - 1 :]) if plan.has_heads else ""
        v = column_of.get(key(head), -1) if plan.is_matched else len(heads) + unlisted * (plan.step > 0)
        if has_totals and (matrices.is_total(head) or (v == plan.width - 1 and not plan.is_two_mode)):
            continue
        if v < 0 or v in heads or (v >= plan.width > 0 and not plan.is_two_mode):
            raise Misfit(
                f"the matrix has no column for the row {quoted(head or line)}, or has it twice", number
            )
        heads[v] = label_of(head)
        skipped = v + plan.gap if plan.step < 0 else 0
        width = v + 1 - plan.gap if plan.step > 0 else plan.width - skipped
        diagonal = -1 if plan.is_two_mode else v - skipped
        values = _values(line, number, plan, width, diagonal, is_cut=bool(options.cutoff))
        cells.add_row(v, values[: width - has_totals], skipped)
    if plan.step < 0 and plan.gap and names:
        heads.setdefault(plan.width - 1, names[-1])
    n, width = len(heads) + unlisted, plan.width - has_totals
    if n < width and not plan.is_two_mode:
        lacking = [f", and none for {quoted(name)}" for v, name in enumerate(names) if v not in heads]
        cause = f"the file is cut off: it has {n:,} of the matrix's {width:,} rows{''.join(lacking[:1])}"
        raise Misfit(cause, number)
    column_labels = typed(names[:width]) or range(width)
    labels = typed([heads[v] for v in range(n)]) if plan.has_heads else range(n)
    if not plan.is_two_mode:
        labels = column_labels = column_labels if names and not plan.has_heads else labels
    if len(set(labels)) < len(labels) or len(set(column_labels)) < len(column_labels):
        raise Misfit("two rows or two columns of the matrix have one label")
    parts = cells.parts(labels, column_labels)
    how = "a " + "labelled " * bool(plan.has_heads or names) + "two-mode " * bool(options.bipartite)
    how += ("triangle" if plan.step else "matrix") + ", less its totals" * has_totals
    if plan.weights:
        weights = [number_or_text(weight.replace(",", ".")) for weight in plan.weights]
        return Reading(parts._replace(attributes={"weight": weights}), f"{how} below its count and weights")
    return Reading(parts, how)


def _values(
    line: bytes, number: int, plan: _Plan, width: int, diagonal: int, *, is_cut: bool
) -> NDArray[Any]:
    """A row's values. Under a cut-off, empty and missing cells are NaN; otherwise empty ones are 0."""
    values, words = values_of(line, plan.delimiter, np.nan if is_cut else 0, is_cut)
    may_end_in_blanks = plan.is_two_mode and plan.delimiter != BLANKS and plan.delimiter in line
    if len(values) < plan.first + width and not (plan.is_matched or may_end_in_blanks):
        raise Misfit(f"the row has {len(values) - plan.first:,} values, and needs {width:,}", number)
    suspects = words if is_cut else np.flatnonzero(np.isnan(values)).tolist()
    suspects = [i for i in suspects if i >= plan.first and i != plan.first + diagonal]
    if suspects := suspects + list(range(plan.first + width, len(values))):
        row = fields(line, plan.delimiter, _ANY_WIDTH)
        for i in (i for i in suspects if any(row[i : i + 1])):
            cure = "lies outside it: delete it" if i >= plan.first + width else "is no number: 0 is no edge"
            if i < plan.first + width and are_values([row[i]]) and not is_cut:
                cure += ", and so is a missing score under a cut-off such as min_score (--min-score)"
            raise Misfit(f"the matrix has {quoted(row[i])}, in column {i + 1}, which {cure}", number)
    return values[plan.first :]
