"""Run the core's independent calls through joblib, with the same result on any engine."""

import os
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from threading import Lock
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from .progress import Bar, watcher
from .threads import in_order

T = TypeVar("T")
_SETTING = Lock()
if hasattr(os, "register_at_fork"):  # a child must not inherit the lock from a thread that it lacks
    os.register_at_fork(
        before=_SETTING.acquire, after_in_parent=_SETTING.release, after_in_child=_SETTING.release
    )


#: Calls a function on each of so many numbers, and returns the results in order.
Spread = Callable[[Callable[[int], Any], int], list[Any]]


@dataclass(frozen=True)
class Runner:
    """Runs independent calls, on a ``joblib.Parallel`` if it has one. `dense` calls use BLAS."""

    parallel: Any = None
    bar: Bar | None = None
    dense: bool = False

    def __call__(
        self,
        function: Callable[..., T],
        calls: Sequence[tuple[Any, ...]],
        spread: Spread = in_order,
    ) -> list[T]:
        """Call `function` once per tuple of arguments, and return the results in order.

        Where the user has set up no workers, `spread` makes the calls.
        """

        def call_and_note(k: int) -> T:
            result = function(*calls[k])
            self._note(finished=1)
            return result

        self._note(begun=len(calls))
        if self.parallel is None:
            return spread(call_and_note, len(calls))
        import joblib  # slow to import

        parcels = []
        jobs = [joblib.delayed(_deliver)(_Parcel((function, call, self.dense))) for call in calls]
        # For a bar, in batches, since not every engine can stream its results.
        size = joblib.effective_n_jobs(self.parallel.n_jobs) if self.bar else max(len(jobs), 1)
        for start in range(0, len(jobs), size):
            parcels += (batch := self.parallel(jobs[start : start + size]))
            self._note(finished=len(batch))
        return [parcel.content for parcel in parcels]

    def _note(self, begun: int = 0, finished: int = 0) -> None:
        if self.bar is not None:
            self.bar.advance(0, begun, finished)


class _Parcel:
    """Crosses to another process as one pickle, so that arrays arrive aligned and writable.

    Dask would hand over unaligned views, which change the last bits of a product, and
    joblib read-only maps, for which Numba would compile every kernel again.
    """

    def __init__(self, content: Any) -> None:
        self.content = content

    def __getstate__(self) -> bytes:
        return pickle.dumps(self.content, protocol=4)

    def __setstate__(self, state: bytes) -> None:
        self.content = pickle.loads(state)


def _deliver(call: _Parcel) -> _Parcel:
    function, arguments, dense = call.content
    with steady_blas(dense):
        return _Parcel(function(*arguments))


@contextmanager
def steady_blas(dense: bool = True) -> Iterator[None]:
    """Hold BLAS to one thread, since the order of its sums depends on their number.

    A call that finds it so held sets nothing, or it would restore another thread's limit for good.
    """
    with ExitStack() as stack:
        with _SETTING:
            if dense and any(x["num_threads"] > 1 for x in _blas().info()):
                stack.enter_context(_blas().limit(limits=1))
        yield


@cache  # finding the libraries takes longer than a tiny fit
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def _workers(n_jobs: int | None, threads: bool) -> Any:
    """Return a ``joblib.Parallel``, or ``None`` where it would only run the calls in turn."""
    if n_jobs is None and "joblib" not in sys.modules:  # so nobody has configured it
        return None
    import joblib

    # Without n_jobs, the caller's parallel_config holds, which a preference would override.
    parallel = joblib.Parallel(n_jobs, **{"prefer": "threads"} if threads and n_jobs else {})
    return None if parallel.n_jobs == 1 else parallel


@contextmanager
def runner(
    n_jobs: int | None, progress: bool, unit: str, *, dense: bool, threads: bool
) -> Iterator[Runner]:
    """Yield a runner. `unit` names one call in the progress bar.

    `dense` is for calls that use BLAS, and `threads` for calls that release the GIL.
    """
    with ExitStack() as stack:
        stack.enter_context(steady_blas(dense))
        parallel = _workers(n_jobs, threads)
        if parallel is not None:
            stack.enter_context(parallel)
        bar = stack.enter_context(Bar(unit)) if progress else None
        if threads:  # only then does the core's count of work cover the whole job
            stack.callback(watcher.reset, watcher.set(bar))
        yield Runner(parallel, bar, dense)
