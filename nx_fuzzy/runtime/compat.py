"""Every use of another library's private parts, each with a fallback for when it is gone."""

from typing import Any


def numba_options() -> dict[str, Any]:
    """Return the options for a kernel, without reference counts if Numba still allows that.

    Kernels allocate nothing. Counting references would make them slower to compile and to run.
    """
    from numba.core import cpu

    known = getattr(cpu, "CPUTargetOptions", None)
    private = {"_nrt": False, "no_cfunc_wrapper": True}
    return {"error_model": "numpy"} | {k: v for k, v in private.items() if hasattr(known, k)}
