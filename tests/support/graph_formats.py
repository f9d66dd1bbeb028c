"""More writers, by file name. Each takes a NetworkX graph on 0..n-1. Where a library has one, it is that."""

import io
import json
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import scipy.io
import scipy.sparse

from support.graph_files import lines


def saved(write, *arguments, **options):
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    return saved(book.save)


def name(v):
    return f"Zoë {v}"


def word(v):
    return f"n{v}"


def from_one(v):
    return v + 1


def _named(G, label=name):
    return nx.relabel_nodes(G, label)


def _by(write, label=None):
    return lambda G: saved(lambda file: write(_named(G, label) if label else G, file))


def _json(convert):
    return lambda G: json.dumps(convert(_named(G)), indent=1).encode()


def _d3(G):
    links = [{"source": u, "target": v} for u, v in G.edges]
    return json.dumps({"nodes": [{"name": name(v)} for v in G], "links": links}).encode()


def _bits(G):
    return nx.to_numpy_array(G, dtype=int)


def _frame(G):
    return nx.to_pandas_adjacency(_named(G)) * 0.25


def _spaced(*values):
    return " ".join(map(str, values))


def _dl(G, header, rows):
    return lines(f"DL N={len(G)}", header, "DATA:", *(_spaced(*row) for row in rows))


def _sparse(G, kind):
    return saved(scipy.sparse.save_npz, scipy.sparse.coo_array(_bits(G)).asformat(kind))


def _dot(G):
    nodes = (f'"{name(v)}" [shape=box]' for v in G)
    rows = (
        f'"{name(u)}" -- {{ {"; ".join(json.dumps(name(v), ensure_ascii=False) for v in G[u])} }}' for u in G
    )
    return lines("// a graph", "graph G {", *nodes, *rows, "}")


def _embedded(G):
    return [map(word, G), *([word(v), *row] for v, row in enumerate(_bits(G)))]


# The writer, and the label that it gives to a node. All keep the nodes that have no edge.
FORMATS = {
    "a.gexf": (_by(nx.write_gexf, name), name),
    "a.net": (_by(nx.write_pajek, name), name),
    "lists.net": (
        lambda G: lines(f"*Vertices {len(G)}", "*Arcslist", *(_spaced(*np.add([u, *G[u]], 1)) for u in G)),
        from_one,
    ),
    "matrix.net": (
        lambda G: lines(f"*vertices {len(G)}", "*matrix", *(_spaced(*r) for r in _bits(G))),
        from_one,
    ),
    "a.dot": (_dot, name),
    "links.json": (_json(lambda G: nx.node_link_data(G, edges="links")), name),
    "edges.json": (_json(lambda G: nx.node_link_data(G, edges="edges")), name),
    "adjacency.json": (_json(nx.adjacency_data), name),
    "lists.json": (_json(nx.to_dict_of_lists), name),
    "a.cyjs": (_json(nx.cytoscape_data), name),
    "d3.json": (_d3, name),
    "a.sif": (
        lambda G: lines(*("\t".join([name(u), *["pp"][: len(G[u])], *map(name, G[u])]) for u in G)),
        name,
    ),
    "full.dl": (lambda G: _dl(G, "FORMAT = FULLMATRIX", _bits(G)), from_one),
    "labelled.dl": (lambda G: _dl(G, "LABELS:\n" + ",".join(map(word, G)), _bits(G)), word),
    "embedded.dl": (lambda G: _dl(G, "labels embedded", _embedded(G)), word),
    "bare.dl": (
        lambda G: _dl(G, "diagonal = absent", (np.delete(r, v) for v, r in enumerate(_bits(G)))),
        from_one,
    ),
    "lower.dl": (
        lambda G: _dl(G, "format=lowerhalf", (r[: v + 1] for v, r in enumerate(_bits(G)))),
        from_one,
    ),
    "upper.dl": (
        lambda G: _dl(G, "format=upperhalf diagonal absent", (r[v + 1 :] for v, r in enumerate(_bits(G)))),
        from_one,
    ),
    "edges.dl": (lambda G: _dl(G, "format=edgelist1", ((u + 1, v + 1, 2) for u, v in G.edges)), from_one),
    "nodes.dl": (lambda G: _dl(G, "format=nodelist1", (np.add([u, *G[u]], 1) for u in G)), from_one),
    "a.lad": (lambda G: lines(len(G), *(_spaced(len(G[u]), *G[u]) for u in G)), int),
    "a.nde": (lambda G: lines(len(G), *(_spaced(*row) for row in [*G.degree, *G.edges])), int),
    "a.g6": (_by(nx.write_graph6), int),
    "a.s6": (_by(nx.write_sparse6), int),
    "a.adjlist": (_by(nx.write_adjlist), int),
    "words.adjlist": (_by(nx.write_adjlist, word), word),
    "multiline.adjlist": (_by(nx.write_multiline_adjlist, word), word),
    "both_ways.adjlist": (lambda G: lines(*(",".join(map(name, [u, *G[u]])) for u in G)), name),
    "colons.adjlist": (lambda G: lines(*(f"{u}: {', '.join(map(str, G[u]))}" for u in G)), int),
    "counts.txt": (lambda G: lines(len(G), G.size(), *(f"{u},{v}" for u, v in G.edges)), int),
    "labelled.csv": (lambda G: _frame(G).to_csv().encode(), name),
    "german.csv": (
        lambda G: _frame(G).to_csv(sep=";", decimal=",", index_label="Ort").encode("cp1252"),
        name,
    ),
    "r.txt": (lambda G: _frame(G).to_csv(sep=" ", index_label=False).encode(), name),
    "blanks.tsv": (lambda G: _frame(G).replace(0, np.nan).to_csv(sep="\t").encode(), name),
    "columns.csv": (lambda G: (_frame(G) > 0).to_csv(index=False).encode(), name),
    "rows.csv": (lambda G: (_frame(G) * 4).to_csv(header=False).encode(), name),
    "numbered.csv": (lambda G: pd.DataFrame(_bits(G)).to_csv().encode(), int),
    "matrix.txt": (lambda G: saved(np.savetxt, _bits(G)), int),
    "a.npy": (lambda G: saved(np.save, np.asfortranarray(np.triu(_bits(G)), ">f4")), int),
    "dense.npz": (lambda G: saved(np.savez, A=_bits(G) > 0, places=np.full((len(G), 2), 0.5)), int),
    **{f"{k}.npz": (lambda G, k=k: _sparse(G, k), int) for k in ("csr", "csc", "coo", "dia", "bsr")},
    "dense.mat": (lambda G: saved(scipy.io.savemat, {"A": _bits(G), "title": "x", "n": len(G)}), from_one),
    "sparse.mat": (
        lambda G: saved(
            scipy.io.savemat,
            {"Problem": {"id": 7, "A": scipy.sparse.csc_array(_bits(G) > 0), "name": "x"}},
            do_compression=True,
        ),
        from_one,
    ),
    "a.parquet": (lambda G: _frame(G).to_parquet(), name),
    "a.feather": (lambda G: saved(_frame(G).reset_index().to_feather), name),
    "a.zip": (lambda G: zipped({"readme.txt": "Hello", "data/g.gml": _by(nx.write_gml, name)(G)}), name),
    "a.xlsx": (lambda G: workbook(ties=[[None, *map(word, G)], *_embedded(G)[1:]]), word),
}
BINARY = (".npy", ".npz", ".mat", ".zip", ".xlsx", ".parquet", ".feather")
