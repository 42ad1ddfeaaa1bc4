"""The parts of a grid in which every cell is good, as flags to type."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fastvirial.batch.axes import Axis
from fastvirial.quantities import UNITS

Span = tuple[int, int]


def working_ranges(axes: Sequence[Axis], good: np.ndarray) -> list[str]:
    """The largest good rectangle, and the largest that keep one of the first two axes whole."""
    plane: Any = good.reshape(*(*good.shape, 1)[:2], -1).all(axis=2)
    rows, columns = plane.shape
    rectangles = [
        largest_rectangle(plane),
        ((0, rows), largest_rectangle(plane.all(axis=0, keepdims=True))[1]),
        (largest_rectangle(plane.all(axis=1, keepdims=True))[0], (0, columns)),
    ]
    return [
        " ".join(_flag(axis, *span) for axis, span in zip(axes, spans, strict=False))
        for spans in dict.fromkeys(rectangles)
        if all(stop > start for start, stop in spans)
    ]


def largest_rectangle(good: np.ndarray) -> tuple[Span, Span]:
    """The rows and the columns of the largest block of true cells.

    >>> largest_rectangle(np.array([[1, 0, 0], [1, 1, 1], [0, 1, 1]], bool))
    ((1, 3), (1, 3))
    """
    if good.shape[0] > good.shape[1]:  # the loop runs over the shorter axis
        return largest_rectangle(good.T)[::-1]
    width = good.shape[1]
    index = np.arange(width)
    # For each cell of the row: the run of good cells above it, and how far that can be widened.
    height, left, right = np.zeros(width, int), np.zeros(width, int), np.full(width, width)
    largest, spans = 0, ((0, 0), (0, 0))
    for bottom, row in enumerate(good, 1):
        run_start = np.maximum.accumulate(np.where(row, 0, index + 1))
        run_stop = np.minimum.accumulate(np.where(row, width, index)[::-1])[::-1]
        height = np.where(row, height + 1, 0)
        left = np.where(row, np.maximum(left, run_start), 0)
        right = np.where(row, np.minimum(right, run_stop), width)
        areas = height * (right - left)
        if areas[k := areas.argmax()] > largest:
            largest = areas[k]
            spans = (bottom - int(height[k]), bottom), (int(left[k]), int(right[k]))
    return spans


def _flag(axis: Axis, start: int, stop: int) -> str:
    flag = f"--{axis.name} " if axis.name in UNITS else f"--fraction {axis.name}="
    values = axis.values(start, stop)
    if len(axis.points) == axis.count or len(values) == 1:
        return flag + ",".join(f"{value:.12g}" for value in values)
    return f"{flag}{values[0]:.12g}:{values[-1]:.12g}:{len(values)}{':log' * axis.log}"
