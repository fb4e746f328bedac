"""Switch each rule off in turn: what it `earns`, and whether its `tests` notice.

`halves` chooses some constants again on half of the networks, and scores them on the other half.
Words after the job on the command line choose the rules that have one of them.
"""

import multiprocessing
import os
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import numpy as np
from measure import header, row
from rules import CONSTANTS, RULES, Rule

ROOT = Path(__file__).resolve().parents[1]
#: Kernels compile these in, and so must not come from the cache, nor go there.
COMPILED = ("_LEAST_EDGES",)


def without(rule, function, *arguments):
    """Call `function` in a new process, in which the `rule` is switched off."""
    global _rule  # a fork inherits it, and a function in it could not be pickled
    _rule = rule
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("fork")) as pool:
        return pool.submit(_switched_off, function, arguments).result()


def _switched_off(function, arguments):
    if _rule is None:
        return function(*arguments)
    with tempfile.TemporaryDirectory() as folder:
        if _rule.attribute in COMPILED:
            os.environ["NUMBA_CACHE_DIR"] = folder
        with patch(f"nx_fuzzy.{_rule.module}.{_rule.attribute}", _rule.without):
            return function(*arguments)


def _measured(name):
    import rule_measures

    warnings.simplefilter("ignore")
    measure = getattr(rule_measures, name)
    return measure.__doc__, measure()


def earns(rules):
    header("rule", "measure", "with", "without", "where it matters most")
    with_all = cache(lambda name: without(None, _measured, name))
    for rule in rules:
        if rule.measure is None:
            row(rule.name, "only its test", "", "", "")
            continue
        (what, ours), (_, theirs) = with_all(rule.measure), without(rule, _measured, rule.measure)
        most = max(ours, key=lambda case: abs(float(ours[case]) - theirs[case]))
        means = (f"{np.mean(list(values.values())):.3f}" for values in (ours, theirs))
        case = f"{most}: " if most and isinstance(most, str) else ""
        row(rule.name, what, *means, f"{case}{ours[most]:.2f}, {theirs[most]:.2f}")


def halves(constants):
    header("constant", "measure", "today", "chosen on each half", "today's score", "held out")
    for name, module, attribute, others, measure in constants:
        values = getattr(import_module(f"nx_fuzzy.{module}"), attribute), *others
        edits = [Rule(name, module, attribute, value, None, "") for value in values]
        found = [without(edit, _measured, measure) for edit in edits]
        scores = np.array([[own[case] for case in sorted(own)] for _, own in found])
        chosen = [scores[:, half::2].mean(axis=1).argmax() for half in (0, 1)]
        held_out = np.append(scores[chosen[0], 1::2], scores[chosen[1], ::2])
        picks = ", ".join(str(values[k]) for k in chosen)
        row(
            name, found[0][0], values[0], picks, f"{scores[0].mean():.3f}", f"{held_out.mean():.3f}"
        )


def _outcome(test):
    import pytest

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    return pytest.main(["-x", "-m", "", str(ROOT / "tests"), "-k", test]).name


def tests(rules):
    with_all, missed = cache(lambda test: without(None, _outcome, test)), 0
    for rule in rules:
        outcomes = with_all(rule.test), without(rule, _outcome, rule.test)
        if outcomes != ("OK", "TESTS_FAILED"):
            print(f"With and without {rule.name!r}, {rule.test} ends as {' and '.join(outcomes)}.")
            missed += 1
    print(f"{len(rules) - missed} of {len(rules)} rules have a test that passes only with them.")
    sys.exit(bool(missed))


if __name__ == "__main__":
    job, *words = sys.argv[1:] or ["earns"]
    listed = CONSTANTS if job == "halves" else RULES
    chosen = [x for x in listed if any(word in " ".join(map(str, x)) for word in words or [""])]
    {"earns": earns, "tests": tests, "halves": halves}[job](chosen)
