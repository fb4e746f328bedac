"""The shape of the package, as docs/contributing.md describes it."""

import ast
import inspect
import pkgutil
from dataclasses import fields
from importlib.util import resolve_name

from support import ROOT

import nx_fuzzy as nf
from nx_fuzzy.core.options import MODELS, Options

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


def test_only_its_record_leads_to_a_model():
    for name in MODELS:
        folder = f"core.{name}."
        assert [u for u, v in imports() if v.startswith(folder) and not u.startswith(folder)] == []


def test_each_declared_option_is_in_the_signature_and_the_docstring():
    parameters = inspect.signature(nf.fit).parameters
    for option in fields(Options):
        assert parameters[option.name].default == option.default
        assert f"\n{option.name} : " in inspect.getdoc(nf.fit)


def test_released_module_paths_import():
    for path in [
        "annotation:annotate",
        "communities:fit",
        "crisp:to_cover",
        "drawing:draw",
        "drawing:plot_selection",
        "generators:bridge_graph",
        "measures:bridgeness",
        "partition:FuzzyPartition",
        "prediction:predict_links",
        "stability:bridgeness_stability",
        "plugins.igraph_cover:FuzzyVertexCover",
        "plugins.registration:register",
    ]:
        assert pkgutil.resolve_name(f"nx_fuzzy.{path}") is getattr(nf, path.split(":")[1])
