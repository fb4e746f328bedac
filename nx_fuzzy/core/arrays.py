"""The types of arrays."""

from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = sp.csr_array

#: Entries handled at a time: a few megabytes of temporaries, and milliseconds for Ctrl-C.
BLOCK = 2**20
#: Shares of the weight that differ by less than this differ by the rounding of 32-bit sums.
ROUNDING = 1e-6
