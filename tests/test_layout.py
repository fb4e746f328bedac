"""The shape of the package, as docs/contributing.md describes it."""

import ast
import inspect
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


def test_each_public_name_loads():
    assert [getattr(nf, name).__name__ for name in nf.__all__] == nf.__all__


def test_the_packages_help_names_the_main_calls():
    for name in ("fuzzy_communities", "bridgeness", "fuzzy_modularity", "find_bridges"):
        assert f"``{name}``" in nf.__doc__
