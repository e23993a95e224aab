"""Arrays whose rows suit vector instructions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

VECTOR_BYTES = 64


def vector_rows(rows: int, least_width: int, dtype: Any) -> NDArray[Any]:
    """Zeros, in rows of whole vectors that each fill one cache line."""
    row_bytes = -(-least_width * np.dtype(dtype).itemsize // VECTOR_BYTES) * VECTOR_BYTES
    raw = np.zeros(rows * row_bytes + VECTOR_BYTES, np.uint8)
    start = -raw.ctypes.data % VECTOR_BYTES
    width = row_bytes // np.dtype(dtype).itemsize
    return np.ndarray((rows, width), dtype, buffer=raw, offset=start)
