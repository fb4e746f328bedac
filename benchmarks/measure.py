"""Timing, memory and tables for the benchmarks."""

import multiprocessing
import re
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


def side_by_side(*calls, repeats=5):
    """Median seconds of each call(seed). They take turns, so that they share the noise."""
    rounds = [[timed(lambda c=c, s=s: c(s))[1] for c in calls] for s in range(repeats + 1)]
    return np.median(rounds[1:], axis=0)  # the first round warms up


def peak_megabytes(function, *arguments):
    """Peak resident memory of a new process that runs `function`. Linux only."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_peak, function, arguments).result()


def _peak(function, arguments):
    function(*arguments)
    return int(re.search(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))
