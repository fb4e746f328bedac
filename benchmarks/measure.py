"""Timing, memory and tables for the benchmarks."""

import multiprocessing
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

FIGURES = Path(__file__).resolve().parents[1] / "docs/figures"


def timed(call):
    """The result of `call`, and its seconds."""
    start = time.perf_counter()
    result = call()
    return result, time.perf_counter() - start


def side_by_side(*calls, repeats=5, warm_up=1):
    """Median seconds of each call(seed). They take turns, so that they share the noise."""
    rounds = [[timed(lambda c=c, s=s: c(s))[1] for c in calls] for s in range(repeats + warm_up)]
    return np.median(rounds[warm_up:], axis=0)


def in_new_process(function, *arguments):
    """The result of `function`, and the peak resident megabytes of its process. Linux only."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, arguments).result()


def _with_peak(function, arguments):
    result = function(*arguments)
    return result, int(
        re.search(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[1]
    ) / 1024


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def run_sections(*sections):
    """Run those that the command line names, or all."""
    by_name = {section.__name__: section for section in sections}
    for name in sys.argv[1:] or by_name:
        by_name[name]()
