"""Run the core's independent calls through joblib, with the same result on any engine."""

import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

import joblib

from ..core.task import Runner
from .blas import one_blas_thread

T = TypeVar("T")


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
    function, arguments = call.content
    with one_blas_thread():
        return _Parcel(function(*arguments))


@contextmanager
def runner(
    n_jobs: int | None, progress: bool, unit: str, *, threads: bool = False
) -> Iterator[Runner]:
    """Yield a runner. `threads` is for calls that release the GIL; `unit` names one call."""
    with ExitStack() as stack:
        stack.enter_context(one_blas_thread())
        parallel = stack.enter_context(
            joblib.Parallel(n_jobs, prefer="threads" if threads else None)
        )
        bar = None
        if progress:
            from tqdm.auto import tqdm  # slow to import

            bar = stack.enter_context(tqdm(desc="nx_fuzzy", unit=unit, total=0))

        def run(function: Callable[..., T], calls: Sequence[tuple[Any, ...]], /) -> list[T]:
            jobs = [joblib.delayed(_deliver)(_Parcel((function, call))) for call in calls]
            if bar is None:
                return [parcel.content for parcel in parallel(jobs)]
            # In batches, since not every engine can stream its results.
            bar.total += len(jobs)
            bar.refresh()
            size, parcels = joblib.effective_n_jobs(n_jobs), []
            for start in range(0, len(jobs), size):
                parcels += parallel(jobs[start : start + size])
                bar.update(len(jobs[start : start + size]))
            return [parcel.content for parcel in parcels]

        yield run
