"""Print the paper's figures beside ours, and redraw its plots in docs/figures."""

from collections import Counter
from contextlib import contextmanager

import datasets
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from joblib import Parallel, delayed
from measure import FIGURES, header, row, side_by_side
from metrics import nmi
from scipy.stats import ks_2samp

import nx_fuzzy as nf

GRAPHS = 1000


def fit(G, count=None, seed=0, **options):
    return nf.fit(G, count, model="similarity", seed=seed, **options)


def each(function, *arguments):
    return Parallel(n_jobs=-1)(delayed(function)(*call) for call in zip(*arguments, strict=True))


@contextmanager
def panels(name, rows, columns, size=4.4):
    figure, axes = plt.subplots(
        rows, columns, figsize=(size * columns, 0.8 * size * rows), layout="constrained"
    )
    yield np.ravel(axes)
    figure.savefig(FIGURES / f"{name}.png", dpi=85)


def groups(G):
    return list(nx.utils.groups(dict(G.nodes(data="group"))).values())


def toy(ax):
    G = nx.barbell_graph(4, 1)
    found = fit(G, 2).memberships
    row(
        "two cliques: the connector's memberships",
        "0.5, 0.5",
        "{:.3f}, {:.3f}".format(*found[4].values()),
    )
    nf.draw(G, found, ax=ax).set_title("two cliques and a connector")


def running_time(ax):
    sizes = [512, 1024, 2048, 4096, 8192, 16384]
    graphs = [nf.four_group_graph(n, seed=0) for n in sizes]
    seconds = side_by_side(*(lambda seed, G=G: fit(G, 4, seed, n_init=1) for G in graphs))
    exponent = np.polyfit(np.log(sizes), np.log(seconds), 1)[0]
    row("exponent of the running time in the nodes", 1.968, f"{exponent:.2f}")
    ax.loglog(sizes, seconds, "o-")
    ax.set(xlabel="nodes", ylabel="seconds for one start", title="running time")


def four_group_trial(seed):
    G = nf.four_group_graph(seed=seed)
    found = fit(G, seed=seed)
    right = set(map(frozenset, nf.dominant_communities(found))) == set(map(frozenset, groups(G)))
    return G.number_of_edges(), right, found.n_communities == 4


def four_groups():
    edges, right, counted = np.mean(each(four_group_trial, range(GRAPHS)), axis=0)
    row("four groups: edges, density", "16,384, 0.031", f"{edges:,.0f}, {edges / (512 * 1023):.3f}")
    row(f"four groups: graphs wholly right, of {GRAPHS:,}", "97.4%", f"{right:.1%}")
    row("four groups: the right count", "all", f"{counted:.1%}")


def mixing_trial(k_out, seed):
    G = nf.four_group_graph(k_in=32 - k_out, k_out=k_out, seed=seed)
    return nmi(nf.dominant_communities(fit(G, 4, seed)), groups(G), len(G))


def mixing(ax):
    curve = [np.mean(each(mixing_trial, [k_out] * 10, range(10))) for k_out in range(25)]
    ours = ", ".join(f"{curve[k]:.2f} at {k}" for k in (12, 14, 16, 18, 20))
    row("four groups: NMI against k_out, 10 graphs each", "falls suddenly past 16", ours)
    ax.plot(curve, "o-")
    ax.set(xlabel="k_out", ylabel="NMI", title="four groups")


def bridge_trial(seed):
    """The paper flags a node by its plain bridgeness alone."""
    G = nf.bridge_graph(seed=seed)
    found = fit(G, 2, seed)
    roles = np.array(list(nf.node_roles(G, found).values()))
    candidate = [is_one for _, is_one in G.nodes(data="candidate")]
    values = np.array(list(nf.bridgeness(G, found).values()))
    return values, candidate, values >= values.mean() + values.std(), roles == "bridge"


def bridges(ax):
    values, *marks = np.hstack(each(bridge_trial, range(GRAPHS // 10)))
    candidate, flagged, bridge = (mark.astype(bool) for mark in marks)
    ours = f"{candidate[flagged].mean():.1%}; "
    ours += f"{candidate[bridge].mean():.1%} of those that `node_roles` calls bridges"
    row(
        f"bridge benchmark: flagged nodes that were candidates, {GRAPHS // 10} graphs",
        "92.8%",
        ours,
    )
    p = ks_2samp(values[candidate], values[~candidate]).pvalue
    row(
        "bridge benchmark: Kolmogorov-Smirnov p",
        "below 2.2e-16",
        "below 2.2e-16" if p < 2.2e-16 else f"{p:.2g}",
    )
    for mask, label, width in (~candidate, "regular", 1), (candidate, "candidates", 2.5):
        ax.hist(
            values[mask],
            bins=100,
            range=(0, 1),
            density=True,
            histtype="step",
            linewidth=width,
            label=label,
        )
    ax.set(xlabel="bridgeness", ylabel="density", title="bridge benchmark")
    ax.legend(frameon=False, loc="upper left")


def adjacency(ax, generate):
    ax.imshow(nx.to_numpy_array(generate(seed=0)), cmap="Greys", vmax=0.25)
    ax.set_title(f"{generate.__name__}: adjacency")


def misplaced(G, partition, attribute, unknown=None):
    """The nodes whose attribute differs from the commonest in their dominant community."""
    for community in nf.dominant_communities(partition):
        known = {v: G.nodes[v][attribute] for v in community if G.nodes[v][attribute] != unknown}
        commonest = Counter(known.values()).most_common(1)[0][0]
        yield from sorted(v for v, value in known.items() if value != commonest)


def uk_faculty(axes):
    G = datasets.uk_faculty()
    three, chosen = fit(G, 3), fit(G)
    wrong, values = list(misplaced(G, three, "group", unknown=3)), nf.bridgeness(G, three)
    row("UK faculty, 3 communities: Q_f", 0.2541, f"{three.modularity:.4f}")
    row("UK faculty: in their own school, of 79", 75, 79 - len(wrong))
    row(
        "UK faculty: least bridgeness of the misplaced",
        "above 0.7",
        f"{min(values[v] for v in wrong):.2f}",
    )
    row("UK faculty: count, Q_f", "6, 0.2826", f"{chosen.n_communities}, {chosen.modularity:.4f}")
    shades = [{"shade": k} for k in (0, 1, 2, "bridgeness")]
    for ax, options in zip(axes, [*shades, {**shades[3], "centrality": "degree"}, {}], strict=True):
        nf.draw(G, three, ax=ax, node_size=60, **options)


def netscience(axes):
    G = datasets.netscience()
    chosen, thirty = [fit(G, seed=seed) for seed in range(10)], fit(G, 30)
    counts = sorted(p.n_communities for p in chosen)
    row(
        "netscience: count, 10 seeds",
        30,
        f"{counts[0]} to {counts[-1]}, median {np.median(counts):g}",
    )
    row(
        "netscience, 30 communities: Q_f",
        0.7082,
        f"{thirty.modularity:.4f}; {fit(G, 30, prune=0).modularity:.4f} unpruned",
    )
    roles = Counter(nf.node_roles(G, thirty).values())
    row(
        "netscience: flagged nodes",
        31,
        f"{roles['bridge']} bridges and {roles['outlier']} outliers",
    )
    left, right = axes
    nf.draw(G, thirty, ax=left, node_size=25, legend=False)
    nf.plot_selection(chosen[0], ax=right)


def macaque(axes):
    G = datasets.macaque()
    two, chosen = fit(G, 2, one_way="unknown"), fit(G, one_way="unknown")
    row("macaque: count, Q_f", "4, 0.2766", f"{chosen.n_communities}, {chosen.modularity:.4f}")
    values = nf.bridgeness(G, two)
    top = max(values, key=values.get)
    row(
        "macaque, 2 communities: highest bridgeness",
        "46, 0.99",
        f"{top}, {values[top]:.2f}; 46 has {values['46']:.2f}",
    )
    wrong = ", ".join(f"{v} {values[v]:.2f}" for v in misplaced(G, two, "shape"))
    row(
        "macaque, 2 communities: misplaced areas, their bridgeness",
        "a few visual ones, above 0.85",
        wrong,
    )
    corrected, roles = nf.bridgeness(G, chosen, centrality="degree"), nf.node_roles(G, chosen)
    ranked = sorted(G, key=corrected.get, reverse=True)
    row(
        "macaque: first by degree-corrected bridgeness",
        "46, VIP, LIP, V4, 7a, unranked",
        ", ".join(ranked[:7]),
    )
    for role, paper in ("bridge", "46, VIP, LIP, V4, 7a"), ("outlier", "VOT"):
        row(f"macaque: {role}s", paper, ", ".join(v for v in ranked if roles[v] == role))
    pairs = [(u, v) for u in ("VIP", "LIP") for v in ("4", "6")]
    scores = ", ".join(f"{u}-{v} {s:.2f}" for u, v, s in nf.predict_links(G, chosen, pairs))
    row("macaque: suspected links", "VIP-4 and VIP-6 likeliest, LIP's less", scores)
    left, right = axes
    nf.draw(G, chosen, shade="bridgeness", centrality="degree", node_size=220, ax=left)
    nf.plot_bridgeness(G, chosen, ax=right)


if __name__ == "__main__":
    header("figure", "paper", "ours")
    with panels("paper_benchmarks", 2, 3) as axes:
        toy(axes[0])
        adjacency(axes[1], nf.four_group_graph)
        adjacency(axes[2], nf.bridge_graph)
        running_time(axes[3])
        four_groups()
        mixing(axes[4])
        bridges(axes[5])
    with panels("paper_uk_faculty", 3, 2, size=6) as axes:
        uk_faculty(axes)
    with panels("paper_netscience", 1, 2, size=5.5) as axes:
        netscience(axes)
    with panels("paper_macaque", 1, 2, size=6.5) as axes:
        macaque(axes)
