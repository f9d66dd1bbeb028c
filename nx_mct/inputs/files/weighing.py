"""Weighs the readings of a table that does not say what it is."""

from contextlib import suppress

import numpy as np

from nx_mct.graph import Graph
from nx_mct.inputs.files import adjacency_rows, text_matrix
from nx_mct.inputs.files.content import Content
from nx_mct.inputs.files.edge_list import EdgeList
from nx_mct.inputs.files.faults import Doubt, Fault, Misfit, option
from nx_mct.inputs.files.reading import Fit, Reading


def read(content: Content) -> Reading:
    """The one reading that fits. An edge list gives way to a reading that it would not fit by chance."""
    tests = (text_matrix.fit, adjacency_rows.lad_fit, adjacency_rows.multiline_fit, adjacency_rows.colon_fit)
    fits = [fit for test in tests if (fit := test(content))]
    if any(fit.certain for fit in fits):
        return _only([fit for fit in fits if fit.certain], content)
    edges, fault = EdgeList(content), None
    try:
        reading = edges.read()
    except Fault as found:
        fault = found
    if fault or edges.has_further_columns:
        with suppress(Fault if fault else Misfit):
            fits += filter(None, [adjacency_rows.fit(content)])
    if any(fit.certain for fit in fits):
        return _only([fit for fit in fits if fit.certain], content)
    if fault and not fits:
        raise fault
    if isinstance(fault, Doubt):
        reading = EdgeList(content.again(), "edgelist").read()
    elif fault:
        return _only(fits, content)
    return _only([Fit(reading, "edgelist", False), *fits], content)


def _only(fits: list[Fit], content: Content) -> Reading:
    first, *others = fits
    if other := next((fit for fit in others if not _same(fit.reading.graph, first.reading.graph)), None):
        raise Doubt(
            f"the file could be {_described(first)} or {_described(other)}: "
            f"pass {option(first.format)} or {option(other.format)}",
            min(content.sample().rows, default=None),
        )
    return first.reading


def _described(fit: Fit) -> str:
    adjacency = fit.reading.graph._adjacency
    return f"{fit.reading.how} ({adjacency.n:,} nodes, {adjacency.m:,} edges)"


def _same(one: Graph, other: Graph) -> bool:
    first, second = one._adjacency, other._adjacency
    return (
        np.array_equal(first.offsets, second.offsets)
        and np.array_equal(first.neighbours, second.neighbours)
        and list(one._labels or ()) == list(other._labels or ())
    )
