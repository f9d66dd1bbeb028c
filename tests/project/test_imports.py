"""The package's imports run one way, and load no more than a job needs."""

import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

# From the top down. A module may import from its own layer and from those below it.
LAYERS = [
    {"__main__", "accelerate", "backend", "cli", "command", "igraph", "igraph_methods", "legacy", "switch"},
    {"api", "call", "direct", "drawing", "layouts", "listing", "options"},
    {"certificate"},
    {"inputs", "progress", "search"},
    {"correspondences", "graph"},
    {"files"},
    {"machine", "tables"},
    {"_native"},
    {"adjacency", "errors", "extras", "result", "text", "tuning", "whole_file"},
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}
# The plain records that the kernel takes and returns.
RECORDS = {"search.clique.subproblem", "search.job", "search.model"}

SOURCES = {
    ".".join(path.relative_to(ROOT / "nx_mct").with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "nx_mct").rglob("*.py")
    if path != ROOT / "nx_mct" / "__init__.py"
} | {f"_native.{path.stem}": path for path in (ROOT / "cython_src").rglob("*.p[xy][xd]")}


def imports_of(path):
    """Every import counts: those for types alone, and those inside functions."""
    text = path.read_text(encoding="utf-8")
    if path.suffix not in (".py", ".pyi"):
        text = "\n".join(re.findall(r"^ *((?:from|import) nx_mct\b.*)", text, re.MULTILINE))
    for statement in ast.walk(ast.parse(text)):
        if not isinstance(statement, ast.Import | ast.ImportFrom):
            continue
        assert not getattr(statement, "level", 0), f"{path} has a relative import"
        for alias in statement.names:
            name = alias.name if isinstance(statement, ast.Import) else f"{statement.module}.{alias.name}"
            if name.startswith("nx_mct."):
                name = name.removeprefix("nx_mct.")
                yield from [module for module in (name, name.rpartition(".")[0]) if module in SOURCES][:1]


IMPORTS = {module: set(imports_of(path)) for module, path in SOURCES.items()}
for stub in (ROOT / "nx_mct" / "_native").glob("*.pyi"):
    IMPORTS[f"_native.{stub.stem}"].update(imports_of(stub))


def top(module):
    return module.partition(".")[0]


def test_every_form_of_import_is_seen(tmp_path):
    path = tmp_path / "sample.py"
    path.write_text(
        "import nx_mct.text\nfrom nx_mct import api\ndef f():\n    from nx_mct.search.run import Run\n"
        "if TYPE_CHECKING:\n    from nx_mct import cli\n"
    )
    assert set(imports_of(path)) == {"text", "api", "search.run", "cli"}
    assert "adjacency" in IMPORTS["_native.subgraph"]


def test_no_module_imports_from_a_layer_above_it():
    upward = [
        (module, other)
        for module, others in IMPORTS.items()
        for other in others - RECORDS
        if DEPTH[top(other)] < DEPTH[top(module)]
    ]
    assert upward == []
    assert all(IMPORTS[record] <= LAYERS[-1] | RECORDS for record in RECORDS)


def test_the_search_and_the_inputs_know_nothing_of_each_other():
    pairs = {(top(module), top(other)) for module, others in IMPORTS.items() for other in others}
    assert not pairs & {("search", "inputs"), ("inputs", "search"), ("search", "files"), ("search", "tables")}


def test_the_checker_shares_no_code_with_the_search():
    reached, modules = set(), ["certificate.checking"]
    while modules:
        reached.add(module := modules.pop())
        modules += IMPORTS[module] - reached if top(module) != "inputs" else ()
    others = {"certificate.claim", "_native.checker", "inputs.source", "adjacency", "errors", "result"}
    assert reached == {"certificate.checking", *others}
    cimports = re.findall(
        r"^(?:from|cimport|include) (\w*)", SOURCES["_native.checker"].read_text(), re.MULTILINE
    )
    assert set(cimports) == {"cython", "cpython", "libc", "array"}


def test_imports_form_no_cycle():
    assert set(graphlib.TopologicalSorter(IMPORTS).static_order()) == set(SOURCES)


@pytest.mark.parametrize(
    "job",
    [
        "from nx_mct.cli import main; assert main(['graph.clq']) == 0",
        "import nx_mct; assert nx_mct.solve(nx_mct.read_graph('graph.clq'), weight=[1, 2, 5]).weight == 5",
    ],
)
def test_a_job_without_a_networkx_graph_does_not_import_networkx(job, tmp_path):
    (tmp_path / "graph.clq").write_text("p edge 3 1\nn 1 4\ne 1 2\n")
    program = f"{job}; import sys; assert 'networkx' not in sys.modules"
    process = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert process.returncode == 0, process.stderr


def test_the_small_libraries_load_on_first_use(tmp_path):
    (tmp_path / "graph.csv").write_text("a,b\nb,c\n")
    program = """
import sys, networkx, nx_mct
assert nx_mct.clique_number(nx_mct.read_graph("graph.csv")) == 2
assert not {"charset_normalizer", "filelock", "tqdm", "pandas", "pyarrow"} & set(sys.modules)
"""
    process = subprocess.run(
        [sys.executable, "-I", "-c", program], cwd=tmp_path, capture_output=True, text=True
    )
    assert process.returncode == 0, process.stderr


def test_a_first_search_does_not_import_masked_arrays():
    """`numpy.ma`, which `np.unique` imports, takes longer than many a search."""
    program = """
import sys, numpy as np, nx_mct
rng, before = np.random.default_rng(0), set(sys.modules)
gaps = abs(np.arange(200)[:, None] - np.arange(200))
assert nx_mct.solve((rng.random(200) < 0.75)[np.minimum(gaps, 200 - gaps)]).branches > 1000
assert "numpy.ma" not in set(sys.modules) - before
"""
    process = subprocess.run([sys.executable, "-I", "-c", program], capture_output=True, text=True)
    assert process.returncode == 0, process.stderr


@pytest.mark.parametrize(("n", "unneeded"), [(20, "workers"), (300, "packing")])
def test_a_first_call_imports_only_what_it_needs(n, unneeded):
    program = f"""
import sys, nx_mct
assert nx_mct.clique_number(nx_mct.Graph.from_edges([(0, 1)], {n})) == 2
assert not {{"nx_mct.search.{unneeded}", "highspy", "concurrent.futures"}} & set(sys.modules)
assert "nx_mct.certificate" not in sys.modules
"""
    process = subprocess.run([sys.executable, "-I", "-c", program], capture_output=True, text=True)
    assert process.returncode == 0, process.stderr
