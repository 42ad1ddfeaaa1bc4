"""The full kernel as a C function of one state."""

from typing import Any

from numba import carray

from fastvirial.kernels.full.evaluate import evaluate_rows
from fastvirial.kernels.full.layout import EQUATION
from fastvirial.kernels.layout import JOB
from fastvirial.kernels.simd.compiling import as_stage, c_kernel

_rows = as_stage(evaluate_rows)


@c_kernel
def evaluate_one(model: Any, job: Any, arrays: Any, length: int) -> None:
    words = carray(arrays, length)
    _rows(carray(model, 1, EQUATION), carray(job, 1, JOB), words, 0, 1, words[-1:])
