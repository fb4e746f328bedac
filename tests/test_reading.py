import io
import re
import unicodedata

import networkx as nx
import pytest

import nx_fuzzy as nf

CLEAN = "source,target,weight\nZo\xeb,NA,1.5\nNA,007,2\n007,7,\n7,Zo\xeb,-0.25\n"
EDGES = [("Zo\xeb", "NA", 1.5), ("NA", "007", 2), ("007", "7", 1), ("7", "Zo\xeb", -0.25)]
SEMICOLONS = CLEAN.replace(",", ";")


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return nf.read_edges(io.BytesIO(data), **options)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (CLEAN, {}),
        *[(CLEAN.encode(name), {}) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")],
        (CLEAN.encode("cp1252"), {"encoding": "cp1252"}),
        (CLEAN.replace("\n", "\r"), {}),
        (CLEAN.replace(",", "\t").replace(".", ","), {}),
        (SEMICOLONS, {}),
        (SEMICOLONS.replace("1.5", "1,500").replace("0.25", "0,25"), {}),
        ("sep=:\r\n" + CLEAN.replace(",", ":"), {}),
        ('My "ties, 2020\nsource: a survey,,\n,,\n' + CLEAN, {}),
        (re.sub("(?m)^(?=.)", ",", CLEAN).replace("\n", ",,\n,,,\n\n"), {}),
        (CLEAN.replace("source,target,weight", " FROM , To ,Weight"), {}),
        (
            CLEAN.replace("source,target,weight", "a,b,n"),
            {"source": "A", "target": "b", "weight": "n"},
        ),
        (CLEAN.split("\n", 1)[1], {"source": 0, "target": 1, "weight": 2}),
        (CLEAN.replace("Zo\xeb", unicodedata.normalize("NFD", "Zo\xeb"), 1), {}),
        (CLEAN.replace("NA,007,2", "NA,007,0.5\n007,NA,1.5"), {}),
        (CLEAN.replace("1.5", '"1,5"').replace("-0.25", '"-0,25"'), {"decimal": ","}),
        (CLEAN + "Total,,4.25\n", {"skip_lines": [6]}),
    ],
)
def test_every_form_gives_the_clean_graph(content, options):
    expected = nx.Graph()
    expected.add_weighted_edges_from(EDGES)
    assert nx.utils.graphs_equal(read(content, **options), expected)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.encode("cp1252"), ["line 2", "encoding="]),
        (CLEAN + "\nTotal,,4.25\n", ["line 7", "'Total'", "skip_lines=[7]"]),
        (CLEAN + "Total,all,4.25\n", ["line 6", "sum", "skip_lines=[6]"]),
        (CLEAN.replace("1.5", "high"), ["line 2", "'high'", "weight=False"]),
        (CLEAN.replace("1.5", "1e999"), ["line 2", "finite"]),
        (CLEAN.replace("1.5", "1,5"), ["line 2", "more cells"]),
        (SEMICOLONS.replace("0.25", "0,25"), ["line 5", "decimal='.'"]),
        ("source;target;weight\na;b;1.500", ["line 2", "decimal="]),
        ("source\ttarget\tweight\na\tb\t1,500", ["line 2", "decimal="]),
        (CLEAN.replace("NA,007", '"NA,007'), ["quote on line 3"]),
        ("a,b\n1,2", ["line 1", "source="]),
        ("", ["No row has the headers"]),
        (b"PK\x03\x04", ["Save it as CSV"]),
    ],
)
def test_what_is_ambiguous_is_named(content, words):
    with pytest.raises(nf.FuzzyInputError, match=".*".join(map(re.escape, words))):
        read(content)


def test_a_path_without_weights(tmp_path):
    (tmp_path / "e.csv").write_text("from,to\na,b\nb,a\nb,c\n")
    G = nf.read_edges(tmp_path / "e.csv", directed=True)
    assert list(G.edges(data=True)) == [("a", "b", {}), ("b", "a", {}), ("b", "c", {})]
    assert nf.read_edges(str(tmp_path / "e.csv")).size("weight") == 3


def test_likely_slips_warn():
    with pytest.warns(UserWarning, match="'Ann', 'ANN'"):
        assert len(read("source,target\nAnn,Bo\nANN,Bo")) == 3
    with pytest.warns(UserWarning, match="weight='Strength'"):
        read("source,target,Strength\na,b,2")
