"""Load things late, without being left half done by Ctrl-C or locked by a fork."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from importlib import import_module
from typing import Any, Generic, TypeVar

T = TypeVar("T")

#: A fork waits for it: the child would wait for ever on the locks of an unfinished import.
_loading = threading.RLock()
if hasattr(os, "register_at_fork"):
    _release = _loading.release
    os.register_at_fork(before=_loading.acquire, after_in_parent=_release, after_in_child=_release)


def sheltered(call: Callable[[], T]) -> T:
    """Make a call that imports or compiles, off the thread that Ctrl-C interrupts."""
    result: Future[T] = Future()

    def run() -> None:
        try:
            with _loading:
                result.set_result(call())
        except BaseException as error:
            result.set_exception(error)

    if threading.current_thread() is threading.main_thread():
        threading.Thread(target=run).start()
    else:
        run()
    return result.result()


@cache
def load(module: str) -> Any:
    """Import a module that is too slow to import for everyone."""
    return sheltered(lambda: import_module(module))


class once(Generic[T]):
    """A ``functools.cached_property`` without the lock that it has before Python 3.12."""

    def __init__(self, function: Callable[[Any], T]) -> None:
        self.function, self.__doc__ = function, function.__doc__

    def __get__(self, instance: Any, owner: Any = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = vars(instance)[self.function.__name__] = self.function(instance)
        return value
