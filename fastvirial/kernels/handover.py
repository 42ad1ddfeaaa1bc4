"""Finding the rows that a first pass has left."""

import numpy as np

from fastvirial.kernels.simd.compiling import kernel


@kernel
def list_rows(status: np.ndarray, start: int, stop: int, codes: int, rows: np.ndarray) -> int:
    """Write the rows whose status has its bit set in `codes` into `rows`, and count them."""
    count = np.uint64(0)
    for row in range(np.uint64(start), np.uint64(stop)):  # unsigned, to spare a test for each index
        rows[count] = row  # no branch: which rows are left is anyone's guess
        count += np.uint64(codes >> status[row] & 1)
    return int(count)
