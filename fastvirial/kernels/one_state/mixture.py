"""The mixture kernel as a C function of one state."""

from typing import Any

from numba import carray

from fastvirial.kernels.layout import JOB
from fastvirial.kernels.mixture.evaluate import evaluate_rows
from fastvirial.kernels.mixture.layout import MIXTURE
from fastvirial.kernels.simd.compiling import as_stage, c_kernel

_rows = as_stage(evaluate_rows)


@c_kernel
def evaluate_one(model: Any, job: Any, arrays: Any, length: int) -> None:
    words, count = carray(arrays, length), carray(model, 1, MIXTURE)[0].record_count
    _rows(carray(model, count, MIXTURE), carray(job, 1, JOB), words, 0, 1, words[-1:])
