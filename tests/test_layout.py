"""The shape of the package, as docs/contributing.md describes it."""

import ast
import inspect
import pkgutil
from dataclasses import fields
from importlib.util import resolve_name

from support import ROOT, run_python

import nx_fuzzy as nf
from nx_fuzzy.core.options import Options

#: A module may import from its own layer and from those before it. The longest prefix counts.
LAYERS = [
    ["runtime"],
    ["core"],
    ["inputs"],
    ["_fitting", "_tasks", "results"],
    ["partition"],
    [""],
    ["plugins"],
]


def layer(name):
    matches = [
        (len(p), k) for k, prefixes in enumerate(LAYERS) for p in prefixes if name.startswith(p)
    ]
    return max(matches)[1]


def imports():
    for path in (ROOT / "nx_fuzzy").rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                for alias in node.names:
                    yield ".".join(parts[1:]), f"{base}.{alias.name}".removeprefix("nx_fuzzy.")


def test_imports_run_one_way():
    found = list(imports())
    assert len(found) > 100
    assert [(user, used) for user, used in found if layer(used) > layer(user)] == []


def test_the_papers_model_does_not_load_numba():
    code = """
        import sys, networkx as nx, nx_fuzzy as nf
        nf.fit(nx.les_miserables_graph(), model="similarity")
        print("numba" in sys.modules)
    """
    assert run_python(code) == "False"


def test_each_declared_option_is_in_the_signature_and_the_docstring():
    parameters = inspect.signature(nf.fit).parameters
    for option in fields(Options):
        assert parameters[option.name].default == option.default
        assert f"\n{option.name} : " in inspect.getdoc(nf.fit)


#: Where each public name was when it was released.
RELEASED = {
    "annotation": ["annotate"],
    "bridges": ["describe_nodes", "find_bridges"],
    "communities": ["fit", "fuzzy_communities", "fuzzy_levels"],
    "comparison": ["compare_communities"],
    "crisp": ["dominant_communities", "to_cover"],
    "drawing": [
        "draw", "explore", "plot_bridgeness", "plot_flow", "plot_matrix", "plot_memberships",
        "plot_selection",
    ],
    "evolution": ["fit_snapshots", "refit"],
    "generators": ["bridge_graph", "four_group_graph"],
    "groups": ["fuzzify"],
    "inputs.errors": ["ConvergenceWarning", "FuzzyInputError"],
    "measures": [
        "bridgeness", "community_centrality", "effective_communities", "fuzzy_modularity",
        "node_roles",
    ],
    "partition": ["FuzzyPartition"],
    "plugins.igraph_cover": ["FuzzyVertexCover", "community_fuzzy"],
    "plugins.registration": ["register"],
    "prediction": ["predict_links"],
    "reading": ["read_edges"],
    "stability": ["bridgeness_stability"],
    "summary": ["describe_communities"],
}  # fmt: skip


def test_every_public_name_stays_at_its_released_path():
    assert sorted(name for names in RELEASED.values() for name in names) == nf.__all__
    for module, names in RELEASED.items():
        for name in names:
            assert pkgutil.resolve_name(f"nx_fuzzy.{module}:{name}") is getattr(nf, name)


def test_the_packages_help_names_the_main_calls():
    for name in ("fuzzy_communities", "bridgeness", "fuzzy_modularity", "find_bridges"):
        assert f"``{name}``" in nf.__doc__
