"""Handing NumPy arrays to the kernel: broadcasting, output memory and threads."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

import numpy as np

from fastvirial.errors import FastvirialError
from fastvirial.kernels.simd.threads import run_in_pieces
from fastvirial.models.engine.memory import allocate
from fastvirial.models.engine.packing import PackedModel
from fastvirial.models.engine.request import Request


@cache
def _kernel() -> Callable[..., None]:
    from fastvirial.kernels.virial.evaluate import evaluate_rows  # imports Numba

    return evaluate_rows


def _address(array: np.ndarray) -> int:
    return array.__array_interface__["data"][0]


def _common_shape(request: Request, inputs: Sequence[np.ndarray]) -> tuple[int, ...]:
    shapes = {array.shape for array in inputs}
    try:
        return shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(f"{n} {a.shape}" for n, a in zip(request.inputs, inputs, strict=True))
        raise FastvirialError(
            f"The inputs' shapes do not broadcast together: {listed}. "
            "For a grid, give each input its own axis, as in T[:, None]."
        ) from None


def _describe_inputs(shape: tuple[int, ...], inputs: Sequence[np.ndarray]) -> list[int]:
    """The inputs as kernels/simd/streams.py reads them, with axes merged where strides allow."""
    lengths: list[int] = []
    strides: list[list[int]] = []
    for axis in range(-len(shape), 0):
        if shape[axis] == 1:
            continue
        steps = [a.strides[axis] if a.ndim >= -axis and a.shape[axis] > 1 else 0 for a in inputs]
        if strides and strides[-1] == [step * shape[axis] for step in steps]:
            lengths[-1] *= shape[axis]
            strides[-1] = steps
        else:
            lengths.append(shape[axis])
            strides.append(steps)
    if not lengths:
        lengths, strides = [1], [[0] * len(inputs)]
    words = [len(lengths), *lengths]
    for k, array in enumerate(inputs):
        words += [_address(array), *[steps[k] for steps in strides]]
    return words


def _check_supplied(
    request: Request,
    shape: tuple[int, ...],
    inputs: Sequence[np.ndarray],
    supplied: Mapping[str, np.ndarray],
) -> None:
    others = list(inputs)
    for name, array in supplied.items():
        if name not in request.outputs:
            raise FastvirialError(f"out has an array for {name!r}, which is not among the outputs.")
        dtype = request.dtypes[request.outputs.index(name)]
        fits = isinstance(array, np.ndarray) and array.shape == shape and array.dtype == dtype
        if not (fits and array.flags.c_contiguous and array.flags.writeable):
            raise FastvirialError(
                f"out[{name!r}] must be a writable, C-contiguous {dtype} array of shape {shape}."
            )
        if any(np.may_share_memory(array, other) for other in others):
            raise FastvirialError(f"out[{name!r}] overlaps an input or another output.")
        others.append(array)


def execute(
    packed: PackedModel,
    request: Request,
    inputs: Sequence[np.ndarray],
    threads: int | None = 1,
    supplied: Mapping[str, np.ndarray] | None = None,
) -> dict[str, np.ndarray]:
    """Evaluate float64 inputs, given in the request's order."""
    shape = _common_shape(request, inputs)
    if supplied:
        _check_supplied(request, shape, inputs, supplied)
    outputs = {
        name: supplied[name] if supplied and name in supplied else allocate(shape, dtype)
        for name, dtype in zip(request.outputs, request.dtypes, strict=True)
    }
    if rows := math.prod(shape):
        words = _describe_inputs(shape, inputs) + [_address(array) for array in outputs.values()]
        work = partial(_kernel(), packed.record, request.record, np.array(words, np.int64))
        run_in_pieces(work, rows, threads)
    return outputs
