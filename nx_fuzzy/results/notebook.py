"""A result as a short table for notebooks."""

from collections.abc import Iterable, Iterator
from html import escape
from typing import Any

import numpy as np

from ..core.arrays import Sparse
from ..core.measures.quality import bridgeness
from ..core.measures.roles import lone_nodes
from ..core.memberships.matrices import dominant
from ..core.rows import reduce_rows
from .metadata import FitMetadata
from .roles import central_members
from .views import row_dicts

_ROWS, _NAMES, _LETTERS = 10, 3, 40


def html_table(title: str, memberships: Sparse, metadata: FitMetadata) -> str:
    """Return the largest communities each with its central members and its first bridges."""
    nodes, keys, labels = metadata.source, metadata.communities, dominant(memberships)
    strength = metadata.strength
    if strength is None:  # an older format stores no strengths, so the firmest members stand in
        strength = reduce_rows(np.maximum, memberships, memberships.data)
    central = central_members(labels, bridgeness(memberships), strength, len(keys), _NAMES)
    sizes, is_lone = np.bincount(labels, minlength=len(keys)), lone_nodes(memberships)
    groups = np.setdiff1d(np.arange(len(keys)), labels[is_lone])

    def names(rows: Iterable[int]) -> str:
        return ", ".join(nodes.text(row)[:_LETTERS] for row in rows)

    # A bridge is listed under its dominant community, with its place in the whole ranking.
    ranking = np.empty(0, dtype=int) if metadata.bridges is None else metadata.bridges

    def bridges(k: int) -> Iterator[str]:
        for rank in np.flatnonzero(labels[ranking] == k)[:_NAMES].tolist():
            (shares,) = row_dicts(memberships[[ranking[rank]]])
            other = sorted(shares, key=lambda c: -shares[c])[1]
            called = f" ({names(central[other][:1])})" if nodes.have_names else ""
            yield f"{rank + 1}. {names([ranking[rank]])} to {keys[other]}{called}"

    largest = groups[np.argsort(-sizes[groups], kind="stable")[:_ROWS]].tolist()
    lines = [_line("th", ["community", "central members", "size", "first bridges, by rank"])]
    for k in largest:
        lines.append(
            _line("td", [keys[k], names(central[k]), f"{sizes[k]:,}", "; ".join(bridges(k))])
        )
    left_out = {"smaller ones": len(groups) - len(largest), "lone nodes": is_lone.sum()}
    if rest := " and ".join(f"{number:,} {what}" for what, number in left_out.items() if number):
        lines.append(f'<tr><td colspan="4">and {rest}</td></tr>')
    # These classes keep a notebook from typesetting names that hold "$" as formulas.
    table = '<table class="tex2jax_ignore mathjax_ignore">'
    return f"{table}<caption>{escape(title)}</caption>{''.join(lines)}</table>"


def _line(tag: str, cells: Iterable[Any]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"
