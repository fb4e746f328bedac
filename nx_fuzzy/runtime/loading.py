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


def off_main_thread(call: Callable[[], T]) -> T:
    """Make a call that Ctrl-C cannot stop halfway. The caller's wait for it can be stopped."""
    if threading.current_thread() is not threading.main_thread():
        return call()
    result: Future[T] = Future()

    def run() -> None:
        try:
            result.set_result(call())
        except BaseException as error:
            result.set_exception(error)

    threading.Thread(target=run).start()
    return result.result()


def sheltered(call: Callable[[], T]) -> T:
    """Make a call that imports or compiles, safe from Ctrl-C and from a fork."""

    def locked() -> T:
        with _loading:
            return call()

    return off_main_thread(locked)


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
