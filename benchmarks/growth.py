"""Time at ten times the size, and memory against the input, where cost once outgrew the job."""

import tracemalloc

import networkx as nx
import numpy as np
import planted
from measure import header, row, run_sections, side_by_side

import nx_fuzzy as nf


def mostly_isolated(n):
    return nx.compose(nx.empty_graph(n), nx.ring_of_cliques(4, 5))


def top_links(G, found):
    return list(nf.predict_links(G, found, method="combined", top=10))


def compared(_, found):
    return nf.compare_communities(found, found, "degrees")


def times():
    header("time", "2,000 nodes", "20,000 nodes", "ratio")
    for name, make, call in [
        ("top 10 links of a star", nx.star_graph, top_links),
        ("top 10 links, most nodes isolated", mostly_isolated, top_links),
        ('comparison by `"degrees"`, most nodes isolated', mostly_isolated, compared),
    ]:
        cases = [(G, nf.fit(G, resolution=1, seed=0)) for G in (make(2_000), make(20_000))]
        small, large = side_by_side(*(lambda _, x=x, f=call: f(*x) for x in cases), repeats=3)
        row(name, f"{small:.2g} s", f"{large:.2g} s", f"{large / small:.1f}×")


def peak(call):
    tracemalloc.start()
    call()
    size = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return size


def memory():
    header("peak allocation, against the input", "1,300 variables", "4,000 variables")
    results = []
    for n in (1_300, 4_000):
        series = [planted.correlations([n // 10] * 10, seed)[0] for seed in range(4)]
        R, found = series[0], nf.fit(series[0], seed=0)
        summary = peak(lambda R=R, found=found: nf.describe_communities(R, found)) / R.nbytes
        snapshots = peak(lambda series=series: nf.fit_snapshots(series, seed=0)) / (4 * R.nbytes)
        results.append([summary, snapshots])
    names = "`describe_communities`", "`fit_snapshots` of four matrices"
    for name, values in zip(names, np.transpose(results), strict=True):
        row(name, *(f"{value:.2f}×" for value in values))


if __name__ == "__main__":
    run_sections(times, memory)
