"""A table as text. Unless an option or a comment decides, an exact fit does; otherwise it lists edges."""

from nx_mct.files import adjacency_rows, counts, edge_list, text_matrix
from nx_mct.files.content import Content
from nx_mct.files.reading import Reading
from nx_mct.tables.options import Options


def read(content: Content, options: Options) -> Reading:
    sides, declared = counts.in_comments(content.sample, options)
    if sides or declared != options or options.format or options.columns or options.score is not None:
        return edge_list.read(content, declared, sides)
    return (
        text_matrix.fit(content, options)
        or (None if options.cutoff or options.bipartite else adjacency_rows.fit(content))
        or text_matrix.fit(content, options, of_triangles=True)
        or edge_list.read(content, options, sides)
    )
