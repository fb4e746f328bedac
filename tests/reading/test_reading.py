import bz2
import csv
import gzip
import io
import lzma
import re
import tarfile
import unicodedata
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp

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
        (b"PK\x03\x04\x14\0\x08\x08\xe4", ["save it as CSV"]),
        ("source,target\n北京,上海".encode("gbk"), ["line 2", "'gb18030'"]),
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


NUMBERED = {"source": 0, "target": 1}
SNAP = (
    "# Directed graph from A to B, 2002\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n"
)
IDS = [("1", "2", None), ("2", "3", None)]


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        (SNAP, {}, IDS),
        (SNAP, NUMBERED, IDS),
        (SNAP, {"source": "FromNodeId", "target": "ToNodeId"}, IDS),
        (gzip.compress(SNAP.encode(), mtime=0), {}, IDS),
        (bz2.compress(SNAP.encode()), NUMBERED, IDS),
        (lzma.compress(SNAP.encode()), {}, IDS),
        ("id1,id2\n1,2\n2,3", NUMBERED, IDS),
        ("#u v\n1 2\n# a remark\n2   3 \n", NUMBERED, IDS),
        ("% sym unweighted\n% 2 3 3\n1 2\n2 3\n", {}, IDS),
        ("% sym signed\n1 2\t-1\t99\n2 3\t4\t99\n", {}, [("1", "2", -1), ("2", "3", 4)]),
        ("% bip unweighted\n1 1\n1 2\n", {}, [("L1", "R1", None), ("L1", "R2", None)]),
        ("source,target\n1,2.0\n2,3.0", {}, IDS),
        ("source target weight\na b 2", {}, [("a", "b", 2)]),
        ('source target\n"Ann Lee" Bo', {}, [("Ann Lee", "Bo", None)]),
        ("Source,Target\na,b", NUMBERED, [("a", "b", None)]),
        ("#a,#b\n1,2", NUMBERED, [("#a", "#b", None), ("1", "2", None)]),
        ("# tags\n#a #b\n# more\n#b c", NUMBERED, [("#a", "#b", None), ("#b", "c", None)]),
        ("source,target\n% change,#b\n# a remark", {}, [("% change", "#b", None)]),
        ("My ties\nAnn Lee\tBo Li", NUMBERED, [("Ann Lee", "Bo Li", None)]),
        ("From,2026-01-01,To,2026-03-31\nSource,Target,Weight,Kind\na,b,2,x", {}, [("a", "b", 2)]),
        ("From,May,To,June\n\nFrom,To\na,b", {}, [("a", "b", None)]),
        ("source,target\nfrom,to", {}, [("from", "to", None)]),
        ('source,target,"weight\n(hours)"\na,b,2', {"weight": "weight (hours)"}, [("a", "b", 2)]),
        ('source,target,note\na,b,"two\nlines, really"', {}, [("a", "b", None)]),
        ("source,target,weight,\na,b,2,a note", {}, [("a", "b", 2)]),
    ],
)
def test_published_and_typed_files(content, options, edges):
    assert list(read(content, **options).edges(data="weight")) == edges


def test_an_archive_is_to_be_unpacked():
    data, edges = io.BytesIO(), b"% sym unweighted\n1 2\n2 3\n"
    with tarfile.open(fileobj=data, mode="w:bz2") as archive:
        for name in ("net/README.net", "net/out.net"):
            (member := tarfile.TarInfo(name)).size = len(edges)
            archive.addfile(member, io.BytesIO(edges))
    with pytest.raises(nf.FuzzyInputError, match="unpack it"):
        read(data.getvalue())


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('source,target,note\na,b,"call back\nb,c,x\nc,d,y', "quote on line 2"),
        ('source,target,note\na,b,x\nb,c,"\nc,d,"\nd,e,y', "quote on line 3.*ditto"),
        ("source target\nAnn Lee Bo", "line 2 has more cells"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:20], "archive cannot be read"),
    ],
)
def test_rows_are_never_lost_without_a_word(content, words):
    with pytest.raises(nf.FuzzyInputError, match=words):
        read(content)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("source,target,rating\na,b,-10\nb,c,4", "negative.*weight='rating'"),
        ("1,2,-10\n2,3,4", "negative.*weight=2"),
        ("source,target,weight,,\nLee, Ann,7,2,", "line 2 has more cells"),
        ('source,target,"weight\n(hours)"\na,b,2', "Pass weight="),
        ('source,target,note\na,b,"5 inch\nb,c,7"', "quote on line 2"),
        ("source,target\n1,2.0\n2,x", r"'2\.0', '2'"),
    ],
)
def test_what_may_be_misread_draws_a_warning(content, words):
    with pytest.warns(UserWarning, match=words):
        read(content)


def written(write, *arguments, **options):
    write(*arguments, file := io.BytesIO(), **options)
    return file.getvalue()


KARATE = nx.karate_club_graph()
STRING = "#node1\tnode2\tfusion\tcombined_score\nTP53\tMDM2\t0\t0.999\nMDM2\tATM\t0.1\t0.7\n"
PROTEINS = [("TP53", "MDM2", 0.999), ("MDM2", "ATM", 0.7)]
MARKET = "%%MatrixMarket matrix coordinate real symmetric\n% a remark\n3 3 2\n2 1 0.5\n3 2 4\n"


@pytest.mark.parametrize(
    ("content", "option"),
    [
        *[
            (f"source,target,{x}\na,b,2\nb,c,NA\nc,d,.5", x)
            for x in ("combined_score", "freq", "n")
        ],
        (written(nx.write_weighted_edgelist, KARATE), 2),
    ],
)
def test_any_unused_column_of_numbers_draws_a_warning(content, option):
    with pytest.warns(UserWarning, match=f"weight={option!r}, or False"):
        assert not nx.is_weighted(read(content))
    read(content, weight=False)


def test_weights_that_networkx_wrote_as_dicts_draw_a_warning():
    with pytest.warns(UserWarning, match="read_edgelist"):
        read(written(nx.write_edgelist, KARATE))


def test_columns_that_hold_no_weights_draw_none():
    assert read("id,source,target,n,kind\n0,a,b,1,x\n1,b,c,1,y\n2,c,d,1,x\n3,d,a,1,y").size() == 4


@pytest.mark.parametrize("n", [3, 4, 5, 34])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("dtype", [int, float])
def test_a_matrix_is_not_taken_for_edges(n, header, index, dtype):
    table = nx.to_pandas_adjacency(KARATE.subgraph(range(n)), dtype=dtype)
    with pytest.raises(nf.FuzzyInputError, match="matrix"):
        read(table.to_csv(header=header, index=index))


def test_times_and_row_numbers_are_not_taken_for_nodes():
    contacts = "".join(
        f"{20 * (k // 2)} {u + 1400} {v + 1400}\n" for k, (u, v) in enumerate(KARATE.edges)
    )
    numbered = nx.to_pandas_edgelist(KARATE).to_csv(header=False)
    for content in (contacts, contacts.replace("\n", " 1A 2B\n"), numbered):
        with pytest.raises(nf.FuzzyInputError, match="source=1, target=2"):
            read(content)
        assert nx.is_isomorphic(read(content, source=1, target=2, weight=False), KARATE)


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        (STRING, {"source": "node1", "target": "node2", "weight": "combined_score"}, PROTEINS),
        (STRING, {"source": "#node1", "target": "node2", "weight": 3}, PROTEINS),
        (
            STRING + STRING.upper(),
            NUMBERED | {"weight": 3},
            [(u, v, 2 * w) for u, v, w in PROTEINS],
        ),
        ("#node1\tnode2\na\tb", NUMBERED, [("a", "b", None)]),
        ("who,whom,n\na,b,2", NUMBERED | {"weight": 2}, [("a", "b", 2)]),
        ("source,target\n1,2\nSource,TARGET\n2,3", {}, IDS),
        (MARKET, {}, [("2", "1", 0.5), ("2", "3", 4)]),
        (
            MARKET.replace("3 3 2", "3 2 2").replace("symmetric", "general"),
            {},
            [("L2", "R1", 0.5), ("L3", "R2", 4)],
        ),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3", NUMBERED, IDS),
        (
            "from,to\n1e+05,7\n1.2e+07,100000",
            {},
            [("100000", "7", None), ("100000", "12000000", None)],
        ),
    ],
)
def test_headers_and_ids_as_programs_write_them(content, options, edges):
    assert list(read(content, **options).edges(data="weight")) == edges


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("person,friend\nAnn,Bo\nBo,Cy", NUMBERED, "source='person', target='friend'"),
        ("from,to\n1.23457E+15,7", {}, "rounded by a spreadsheet"),
        ("from,to\n1e+05,Ann\nAnn,100000", {}, "how a number is written"),
        ("from,to\n\uff11,2\n2,1", {}, "how a number is written"),
        ("from,to\n1,NA\n2,1", {}, "missing ids"),
    ],
)
def test_doubtful_headers_and_ids_draw_a_warning(content, options, words):
    with pytest.warns(UserWarning, match=words):
        read(content, **options)


@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize("options", [{}, NUMBERED])
def test_a_very_long_cell_is_named(quote, options):
    content = f"source,target,note\na,b,{quote}{'x' * 200_000}{quote}\nb,c,\n"
    with pytest.raises(nf.FuzzyInputError, match=r"line 2.*field_size_limit.*skip_lines=\[2\]"):
        read(content, **options)
    assert list(read(content, skip_lines=[2], **options).edges) == [("b", "c")]


def by_scipy(content):
    A = scipy.io.mmread(io.BytesIO(content), spmatrix=False).todok()
    return {(str(u + 1), str(v + 1)): w for (u, v), w in A.items()}


@pytest.mark.parametrize("comment", ["", "made by me", "edges from to weight", "a, b\n1 2 3"])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("banner", [b"%%", b"%"])
def test_matrix_market_against_scipy(comment, symmetry, banner):
    A = np.zeros((6, 6))
    A[[1, 2, 3, 4], [0, 1, 0, 2]] = 1.5, 2, 1234.567, -4
    A += {"general": np.eye(6, k=2), "symmetric": A.T + np.diag([7, 0, 0, 0, 0, 0])}.get(
        symmetry, -A.T
    )
    scipy.io.mmwrite(file := io.BytesIO(), sp.coo_array(A), comment=comment, symmetry=symmetry)
    content = file.getvalue()
    G = read(banner + content[2:], directed=True)
    assert (nx.get_edge_attributes(G, "weight"), len(G)) == (by_scipy(content), 6)
    if symmetry == "symmetric":
        assert nx.utils.graphs_equal(read(content), G.to_undirected())


KONECT = "% sym dynamic\n% 5 3 3\n1 2 +1 100\n2 3 +1 130\n3 2 -1 110\n2 1 -1 120\n3 1 +1 90\n"


def test_konect_is_read_as_it_declares():
    assert list(read(KONECT).edges(data=True)) == [("2", "3", {}), ("3", "1", {})]
    assert read(KONECT.replace("sym", "asym"), directed=True).size() == 3
    G = read("% sym weighted\n% from to weight\n1 2 5\n2 2 3\n", directed=True)
    assert sorted(G.edges(data="weight")) == [("1", "2", 5), ("2", "1", 5), ("2", "2", 3)]


def advice(message):
    """The first options that a message tells to pass."""
    option = r"\w+=(?:\[\d+\]|'[^']*'|\w+)"
    return eval("dict(" + re.search(rf"[Pp]ass ({option}(?:, {option})*)", message)[1] + ")")


COMPLEX = "%%MatrixMarket matrix coordinate complex general\n2 2 1\n1 2 3 4\n"
R_TABLE = '"from" "to" "weight"\n"1" "Ann \\"A\\" Lee" "Bo" 2\n"3" "Bo" "Cy \\"C\\"" 3\n'
R_EDGES = [('Ann "A" Lee', "Bo", 2), ("Bo", 'Cy "C"', 3)]


@pytest.mark.parametrize(
    ("content", "words", "edges"),
    [
        (
            MARKET.replace("symm", "skew-symm").replace("2\n2 1 0.5", "1"),
            "cancel",
            [("3", "2", 4), ("2", "3", -4)],
        ),
        (
            "source;target;weight\na;b;610,250\nb;c;950",
            "thousands",
            [("a", "b", 610.25), ("b", "c", 950)],
        ),
        ('"from" "to"\n"x" "a" "b"\n"y" "b" "c"', "as R writes", None),
    ],
)
def test_the_advice_of_a_refusal_works(content, words, edges):
    with pytest.raises(nf.FuzzyInputError, match=words) as refusal:
        read(content)
    G = read(content, **advice(str(refusal.value).split("If each row begins")[-1]))
    assert list(G.edges(data="weight")) == (edges or [("a", "b", None), ("b", "c", None)])


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (MARKET.replace("3 3 2", "3 3 5"), {}, "declares 5 entries"),
        (b"\x28\xb5\x2f\xfd\x00\x58\x81", {}, "unpack it"),
        (COMPLEX, {}, "complex"),
        ("a b n\n1 x y 2\n2 y z 3\n3 z x 4", NUMBERED, "source=1, target=2"),
        ("b pp c\nb pp c d e", {"source": 0, "target": 2}, "all of a node's neighbours"),
    ],
)
def test_more_refusals(content, options, words):
    with pytest.raises(nf.FuzzyInputError, match=words):
        read(content, **options)


@pytest.mark.parametrize("sep", " \t,;")
@pytest.mark.parametrize(
    "options", [{}, NUMBERED | {"weight": 2}, {"source": 1, "target": 2, "weight": 3}]
)
def test_rs_row_names_and_quotes(sep, options):
    content = re.sub(r'(?<=") (?=["\d])', sep, R_TABLE)
    assert list(read(content, **options).edges(data="weight")) == R_EDGES


def test_a_backslash_may_end_a_cell():
    assert list(read('source,target\n"C:\\",b').edges) == [("C:\\", "b")]


@pytest.mark.parametrize("gap", ["?", "#N/A", "None", "unknown", r"\N"])
def test_rows_with_a_gap_are_no_headers(gap):
    G = read(
        f"Ann,Bob,{gap}\nFay,Gus,{gap}\nCy,Di,31\nEd,Hal,4\nIda,Jo,5", **NUMBERED, weight=False
    )
    assert G.size() == 5


def test_a_row_that_is_only_likely_a_header_is_named():
    with pytest.warns(UserWarning, match=r"Line 1.*left out as a header.*skip_lines=\[1\]"):
        assert read("Ann,Bob,unknown\nCy,Di,31\nEd,Hal,4", **NUMBERED, weight=False).size() == 2


@pytest.mark.parametrize(
    ("content", "options", "size"),
    [
        ("ann;bo;cy\nbo;cy;di\ncy;di;ed", NUMBERED, 6),
        ("a\tpp\tb\nb\tpp\tc\td\te\na\tpp\tf", {"source": 0, "target": 2}, 5),
        ("1 2 3 4\n2 5\n3 6", {"weight": False}, 5),
        ("name,friend1,friend2\na,b,c\nb,d,", {"source": "name", "target": "friend1"}, 3),
    ],
)
def test_adjacency_lists_are_named_and_the_advice_works(content, options, size, tmp_path):
    (path := tmp_path / "lists").write_text(content)
    with pytest.warns(UserWarning, match="Only one target") as caught:
        nf.read_edges(path, **options)
    call = re.search(r"nx\.Graph\(.*\)", str(caught[0].message))[0]
    assert eval(call, {"nx": nx, "csv": csv, "path": path}).size() == size


@pytest.mark.parametrize(
    "mark",
    [
        "#N/A",
        "#REF!",
        "#\u041d/\u0414",
        "#\xa1REF!",
        "#\xbfNOMBRE?",
        "#N/D",
        "#DIV/0!",
        "None",
        r"\N",
        "N/A",
    ],
)
@pytest.mark.parametrize("header", ["source,target\n", ""])
def test_marks_of_missing_ids_draw_a_warning(mark, header):
    with pytest.warns(UserWarning, match="missing ids"):
        assert read(f"{header}{mark},{mark}\n1,2\n2,{mark}\n1,3", **NUMBERED).size() == 4
    if mark.startswith("#"):
        with pytest.warns(UserWarning, match="missing ids"):
            read(f"{header}{mark},Bo\nAnn,Bo\nAnn,Cy", **NUMBERED)


@pytest.mark.parametrize("index", [False, True])
def test_the_header_that_pandas_gives_by_default(index):
    content = pd.DataFrame(edges := list(pairwise("abcdef"))).to_csv(index=index)
    G = read(content, **{"source": 1, "target": 2} if index else {})
    assert list(G.edges) == edges
    assert read("0,1\n1,2").size() == 2


def test_gmls_weights_are_not_ignored_in_silence():
    with pytest.warns(UserWarning, match="Pass 'value' as the weight"):
        nf.fit(nx.Graph([(0, 1, {"value": 3})]))


BOARDS, ENDS = "person,board\n1,1\n2,1\n2,2\n3,2\n3,3", {"source": "person", "target": "board"}


def test_two_kinds_of_node():
    G = read(BOARDS, **ENDS, bipartite=True)
    assert dict(G.nodes(data="bipartite")) == {
        f"{side}{k}": int(side == "R") for side in "LR" for k in (1, 2, 3)
    }
    assert (G.size(), len(read(BOARDS, **ENDS, bipartite=False))) == (5, 3)
    named = read("person,board\nAnn,Acme\nBo,Acme", **ENDS, bipartite=True)
    assert dict(named.nodes(data="bipartite")) == {"Ann": 0, "Bo": 0, "Acme": 1}
    assert list(read("% bip unweighted\n1 2\n", bipartite=False)) == ["1", "2"]


@pytest.mark.parametrize("options", [ENDS, NUMBERED])
def test_ids_that_two_kinds_share_draw_a_warning(options):
    no_loops = "person,board\n" + "".join(f"{k},{k % 4 + 1}\n" for k in range(1, 20))
    for content in (BOARDS, no_loops):
        with pytest.warns(UserWarning, match="bipartite=True"):
            read(content, **options)
    for header in ("node1,node2", "from_id,to_id", "Sender,Recipient", "geneA,geneB", "i,j"):
        assert len(read(BOARDS.replace("person,board", header), **NUMBERED)) == 3


@pytest.mark.parametrize("n", [12, 120])
@pytest.mark.parametrize("kind", ["symmetric", "general", "skew", "wide"])
@pytest.mark.parametrize("field", ["real", "integer", "pattern"])
def test_every_kind_that_scipy_writes(n, kind, field):
    rng = np.random.default_rng(n)
    M = rng.integers(1, 9, (n, n)) * (rng.random((n, n)) < 0.1) * (1 if field == "integer" else 2.5)
    M = {"symmetric": M + M.T, "general": M, "skew": M - M.T, "wide": M[:-3]}[kind]
    scipy.io.mmwrite(file := io.BytesIO(), sp.coo_array(M), field=field)
    expected = scipy.io.mmread(io.BytesIO(file.getvalue()), spmatrix=False).toarray()
    names = [str(k + 1) for k in range(n)]
    if kind == "wide":
        sides = [f"L{k}" for k in names[:-3]], [f"R{k}" for k in names]
        found = nx.bipartite.biadjacency_matrix(read(file.getvalue()), *sides)
        assert np.array_equal(found.toarray(), expected)
        return
    assert np.array_equal(nx.to_numpy_array(read(file.getvalue(), directed=True), names), expected)
    if np.array_equal(expected, -expected.T):
        with pytest.raises(nf.FuzzyInputError, match="would cancel"):
            read(file.getvalue())
        return
    if not np.array_equal(expected, expected.T):
        expected = expected + expected.T - np.diag(expected.diagonal())
    assert np.array_equal(nx.to_numpy_array(read(file.getvalue()), names), expected)


def test_blanks_indices_and_fortrans_numbers():
    G = read(MARKET.replace("2 1 0.5\n3 2 4", "2\t1 1.5D+00\n  3 02\t 2.5d-1"))
    assert list(G.edges(data="weight")) == [("2", "1", 1.5), ("2", "3", 0.25)]


def test_konects_second_line_declares_the_nodes():
    assert sorted(read("% sym unweighted\n% 1 4 4\n1 02\n")) == list("1234")
    assert sorted(read("% bip unweighted\n% 1 1 2\n1 1\n")) == ["L1", "R1", "R2"]
    with pytest.warns(UserWarning, match="declares 1 entries, but the file has 2"):
        assert read("% sym unweighted\n% 1 3 3\n1 2\n2 3\n").size() == 2


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (MARKET.replace("3 2 4", "4 2 4"), "Line 5.*out of bounds"),
        (MARKET.replace("3 2 4", "3 0 4"), "Line 5"),
        (MARKET.replace("3 2 4", "3 1.5 4"), "Line 5"),
        (MARKET.replace("3 3 2", "2000000000 2000000000 2"), "limit of 10,000,000"),
        ("% sym unweighted\n% 4 5 5\n1 2\n2 3\n", "Line 2 declares 4 entries"),
        ("% bip unweighted\n% 1 2 2000000000\n1 2\n", "limit of"),
        ("% asym unweighted\n% 1 2 2\n1 3\n", "'3' on line 3"),
        ("source,target,weight\na,b,2\nb,c,-", "line 3"),
    ],
)
def test_a_file_must_be_what_it_declares(content, words):
    with pytest.raises(nf.FuzzyInputError, match=words):
        read(content)


def test_a_column_of_signs():
    content = "source,target,type\na,b,+\nb,c,-\nc,d,\N{MINUS SIGN}"
    assert [w for *_, w in read(content, weight="type").edges(data="weight")] == [1, -1, -1]
    with pytest.warns(UserWarning, match="negative.*weight='type'"):
        read(content)
    assert read("source,target,note\na,b,-\nb,c,-").size() == 2


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("from to weight\n1 Ann Bo 2\n2 Bo Cy 3", [("Ann", "Bo", 2), ("Bo", "Cy", 3)]),
        ('"V1" "V2"\n"1" 1 2\n"2" 2 3', IDS),
        ("V1 V2\n1 1 2\n2 2 3", IDS),
        ("V1\tV2\n1\t2\n2\t3", IDS),
    ],
)
def test_rs_tables_without_quotes_or_names(content, edges):
    assert list(read(content).edges(data="weight")) == edges


@pytest.mark.parametrize("content", [MARKET, "% sym weighted\n% 2 3 3\n2 1 0.5\n3 2 4\n"])
def test_a_declaration_holds_with_two_kinds_and_below_blank_lines(content):
    weights = nx.get_edge_attributes(read(content, bipartite=True), "weight")
    assert weights == {("L2", "R1"): 0.5, ("L1", "R2"): 0.5, ("L3", "R2"): 4, ("L2", "R3"): 4}
    assert nx.utils.graphs_equal(read("\n \r\n" + content), read(content))


@pytest.mark.parametrize(
    "head", ["%%MatrixMarket matrix coordinate pattern general\n3 2 2", "% bip unweighted\n% 2 3 2"]
)
def test_a_declared_file_read_in_reverse_has_its_own_nodes(head):
    G = read(f"{head}\n3 1\n1 2\n", source=1, target=0)
    assert (sorted(G), sorted(G.edges)) == (
        ["L1", "L2", "R1", "R2", "R3"],
        [("L1", "R3"), ("L2", "R1")],
    )


def test_commas_that_cannot_mark_thousands_mark_decimals():
    G = read('source,target,weight\na,b,"94,1"\nb,c,"0,04"')
    assert [w for *_, w in G.edges(data="weight")] == [94.1, 0.04]


def test_right_files_draw_no_warning():
    assert read('source,target,note\na,b,"met at\nlunch, dinner, and tea"\nb,c,x').size() == 2
    for places in ["Porto", "Braga", "Faro"], range(1, 9):
        rows = "".join(f"\n{u},{v}" for u in places for v in places)
        for names in ("home", "work"), ("lives", "studies"):
            G = read(",".join(names) + rows, source=names[0], target=names[1])
            assert len(G) == len(places)


def test_names_that_r_has_dotted_draw_a_warning():
    with pytest.warns(UserWarning, match=r"'New\.Town', 'New Town'"):
        read("from,to\nNew Town,Old\nOld,New.Town")


@pytest.mark.parametrize(("sep", "decimal"), [",.", ";,", ";.", "\t."])
def test_the_advice_for_a_matrix_works(sep, decimal, tmp_path):
    table = nx.to_pandas_adjacency(nx.path_graph("abc")) * 1.5
    table.to_csv(path := tmp_path / "matrix.csv", sep=sep, decimal=decimal)
    with pytest.raises(nf.FuzzyInputError, match="For a matrix") as refusal:
        nf.read_edges(path)
    call = re.search(r"pandas\.read_csv\(.*\)", str(refusal.value))[0]
    assert eval(call, {"pandas": pd, "path": path}).equals(table)
