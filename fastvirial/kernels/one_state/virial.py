"""The virial kernel as a C function of one state."""

from typing import Any

from numba import carray

from fastvirial.kernels.layout import JOB, MODEL
from fastvirial.kernels.simd.compiling import as_stage, c_kernel
from fastvirial.kernels.virial.evaluate import evaluate_rows

_rows = as_stage(evaluate_rows)


@c_kernel
def evaluate_one(model: Any, job: Any, arrays: Any, length: int) -> None:
    words = carray(arrays, length)
    _rows(carray(model, 1, MODEL), carray(job, 1, JOB), words, 0, 1)
