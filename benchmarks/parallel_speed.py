"""The speed-up of two workers, once they are running."""

import datasets
from measure import header, row, side_by_side

import nx_fuzzy as nf

if __name__ == "__main__":
    small, medium = datasets.netscience(), datasets.igraph_graph("lfr_small")
    large, heavy = nf.four_group_graph(4096, seed=0), datasets.igraph_graph("lfr_heavy")
    header("call", "`n_jobs=1`", "`n_jobs=2`", "speed-up")
    for name, call in {
        "count search, netscience": lambda **k: nf.fit(small, model="similarity", **k),
        "count search, lfr_small": lambda **k: nf.fit(medium, model="similarity", **k),
        "count search, four groups of 1,024 nodes": lambda **k: nf.fit(
            large, model="similarity", **k
        ),
        "50 resamples, netscience": lambda **k: nf.bridgeness_stability(
            small, 30, model="similarity", **k
        ),
        "50 resamples, lfr_heavy, default model": lambda **k: nf.bridgeness_stability(heavy, **k),
    }.items():
        calls = [lambda _, n=n, call=call: call(seed=0, n_jobs=n) for n in (1, 2)]
        one, two = side_by_side(*calls, repeats=3)
        row(name, f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}x")
