"""Run the core's independent calls through joblib, with the same result on any engine."""

import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import Any, Protocol, TypeVar

from .compat import joblib_settings
from .loading import load
from .progress import Bar, watcher

T = TypeVar("T")


#: Calls a function on each of so many numbers, and returns the results in order.
Spread = Callable[[Callable[[int], Any], int], list[Any]]


class Runner(Protocol):
    """Runs independent calls, perhaps in parallel."""

    def __call__(
        self,
        function: Callable[..., T],
        calls: Sequence[tuple[Any, ...]],
        spread: Spread | None = None,
        /,
    ) -> list[T]:
        """Call `function` once per tuple of arguments, and return the results in order.

        Where the user has set up no workers, `spread` takes the place of a plain loop.
        """


def in_turn(
    function: Callable[..., T], calls: Sequence[tuple[Any, ...]], spread: Spread | None = None, /
) -> list[T]:
    """Be the runner that has no workers."""
    if spread is None:
        return [function(*call) for call in calls]
    return spread(lambda k: function(*calls[k]), len(calls))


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
    with _steady_blas(dense):
        return _Parcel(function(*arguments))


def _steady_blas(dense: bool) -> AbstractContextManager[None]:
    return load(f"{__package__}.blas").one_blas_thread() if dense else nullcontext()


def _workers(n_jobs: int | None, threads: bool) -> Any:
    """Return a ``joblib.Parallel``, or ``None`` where it would only run the calls in turn."""
    if n_jobs is None and "joblib" not in sys.modules:  # so nobody has configured it
        return None
    joblib = load("joblib")
    given = joblib_settings(joblib)
    n_jobs = given["n_jobs"] if n_jobs is None else n_jobs
    if n_jobs == 1 or (n_jobs is None and given["backend"] is None):
        return None
    # A preference of ours would override the user's, and joblib would then drop their n_jobs.
    hint = {"prefer": "threads"} if threads and not (given["prefer"] or given["backend"]) else {}
    return joblib.Parallel(n_jobs, **hint)


@contextmanager
def runner(
    n_jobs: int | None, progress: bool, unit: str, *, dense: bool, threads: bool
) -> Iterator[Runner]:
    """Yield a runner. `unit` names one call in the progress bar.

    `dense` is for calls that use BLAS, and `threads` for calls that release the GIL.
    """
    with ExitStack() as stack:
        stack.enter_context(_steady_blas(dense))
        parallel = _workers(n_jobs, threads)
        if parallel is not None:
            stack.enter_context(parallel)
        bar = stack.enter_context(Bar(unit)) if progress else None
        if threads:  # only then does the core's count of work cover the whole job
            stack.callback(watcher.reset, watcher.set(bar))

        def note(calls: int, finished: int) -> None:
            if bar is not None:
                bar.advance(0, calls, finished)

        def run(
            function: Callable[..., T],
            calls: Sequence[tuple[Any, ...]],
            spread: Spread | None = None,
            /,
        ) -> list[T]:
            def counted(*arguments: Any) -> T:
                result = function(*arguments)
                note(0, 1)
                return result

            note(len(calls), 0)
            if parallel is None:
                return in_turn(counted, calls, spread)
            from joblib import delayed, effective_n_jobs

            jobs = [delayed(_deliver)(_Parcel((function, call, dense))) for call in calls]
            # For a bar, in batches, since not every engine can stream its results.
            size = effective_n_jobs(parallel.n_jobs) if bar else max(len(jobs), 1)
            parcels = []
            for start in range(0, len(jobs), size):
                parcels += parallel(jobs[start : start + size])
                note(0, len(jobs[start : start + size]))
            return [parcel.content for parcel in parcels]

        yield run
