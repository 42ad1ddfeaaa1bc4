"""The entry point for states of a mixture, for every composition and input pair.

`models` holds the mixture. If a pair has no parameters, two more follow, which bound them.
"""

from math import inf, nan

import numpy as np

from fastvirial.kernels import layout as at
from fastvirial.kernels.layout import Record
from fastvirial.kernels.mixture import layout as mix
from fastvirial.kernels.mixture.feed import set_feed
from fastvirial.kernels.mixture.flash import (
    forget,
    from_any_pair,
    from_pressure,
    from_quality,
    in_given_phase,
    on_branch,
)
from fastvirial.kernels.mixture.phases import constant, mix_ideal_gases, set_ideal_gases
from fastvirial.kernels.mixture.single import set_virial_outputs
from fastvirial.kernels.mixture.starts import put
from fastvirial.kernels.mixture.verdicts import EDGE, keep_single
from fastvirial.kernels.properties import derive_outputs, set_status
from fastvirial.kernels.simd.compiling import inline, kernel, stage
from fastvirial.kernels.simd.lanes import (
    WIDTH,
    Lanes,
    Mask,
    Sheet,
    any_lane,
    cast_address,
    every_lane,
    fma,
    new_sheet,
    splat,
    where,
)
from fastvirial.kernels.simd.streams import (
    molar_inputs,
    read_inputs,
    read_listed,
    write_listed,
    write_outputs,
)
from fastvirial.kernels.transport.outputs import add_phase_transport
from fastvirial.kernels.virial.composition import composition_changed

_VACUUM = 1e-200  # stands in for a pressure or density of zero
# How far T, p and ρ may move with a missing parameter.
_LEEWAY = (0.004, 0.02, 0.02)


@stage
def _screen(job: Record, sheet: Sheet, row: int, value: Lanes) -> tuple[Lanes, Lanes]:
    """An input as the solvers take it, and the reason to flag it."""
    if row == at.Q or row == mix.Q_MOLAR:
        return value, where((value >= 0.0) & (value <= 1.0), at.NO_REASON, at.BAD_INPUT)
    reason = where(abs(value) < inf, at.NO_REASON, at.BAD_INPUT)
    if row == at.T:
        reason = where(value * EDGE < sheet[mix.T_FLOOR], at.TOO_COLD, reason)
        return value, where(value > 0.0, reason, at.BAD_INPUT)
    if row != at.P and row != at.RHO:
        return value - sheet[mix.S_OFFSET if row == at.S else mix.H_OFFSET], reason
    reason = where((value > 0.0) & (value < at.SMALLEST_INPUT), at.UNDERFLOW, reason)
    if job.second_row == at.S or job.pair == at.P_RHO or job.pair == at.P_Q:
        reason = where(value == 0.0, at.BELOW_DOME if job.pair == at.P_Q else at.NOT_FOUND, reason)
    return where(value == 0.0, _VACUUM, value), where(value < 0.0, at.BAD_INPUT, reason)


@stage
def _stop_at_dew_line(model: Record, job: Record, sheet: Sheet, a: Lanes, b: Lanes) -> None:
    """What is not a gas is flagged. Its values are those of the supersaturated vapour, if any."""
    verdict = sheet[mix.VERDICT]
    beyond = (verdict == at.NO_REASON) & ~(sheet[mix.ANSWER + at.PHASE] == at.GAS)
    beyond |= (
        (verdict == at.SECOND_LIQUID) | (verdict == at.SOLID) | (verdict == at.BEYOND_DEW_LINE)
    )
    if any_lane(beyond):
        forget(sheet, splat(at.BEYOND_DEW_LINE), beyond)
        if job.extrapolate:
            met = on_branch(
                model, sheet, job.first_row, a, job.second_row, b, every_lane(False), beyond
            )
            keep_single(model, sheet, splat(at.BEYOND_DEW_LINE), met)


@stage
def _solve(model: Record, job: Record, sheet: Sheet) -> None:
    """From the input rows to the answer and its verdict."""
    a, b = molar_inputs(job, sheet)
    a, first_reason = _screen(job, sheet, job.first_row, a)
    b, reason = _screen(job, sheet, job.second_row, b)
    reason = where((first_reason > at.NO_REASON) & ~(reason == at.BAD_INPUT), first_reason, reason)
    reason = where(sheet[mix.FEED_REASON] > at.NO_REASON, sheet[mix.FEED_REASON], reason)
    lanes = reason == at.NO_REASON
    forget(sheet, where(lanes, at.NOT_FOUND, reason), every_lane(True))
    if job.pair == at.T_Q or job.pair == at.P_Q:
        from_quality(model, sheet, job.first_row, a, job.second_row, b, lanes)
    elif job.pair != at.T_P:
        from_any_pair(model, sheet, job.first_row, a, job.second_row, b, lanes)
    elif job.phase:
        in_given_phase(model, sheet, a, b, float(job.phase), lanes)
    else:
        from_pressure(model, sheet, a, b, lanes)
    if model.stops_at_dew:
        _stop_at_dew_line(model, job, sheet, a, b)
    for row, value in (job.first_row, a), (job.second_row, b):
        if row <= at.RHO or row == at.Q:
            put(sheet, mix.ANSWER + row, value, sheet[mix.ANSWER + at.RHO] > 0.0)
    if job.first_row == at.P or job.second_row == at.P:
        p = sheet[mix.ANSWER + at.P] = a if job.first_row == at.P else b
        lost = lanes & ~(sheet[mix.ANSWER + at.RHO] > 0.0) & (p > sheet[mix.P_MAX] * EDGE)
        put(sheet, mix.VERDICT, splat(at.PRESSURE_TOO_HIGH), lost)


@stage
def _flag_unbounded(sheet: Sheet) -> None:
    """Flag the answers that would be different with other values of a missing parameter."""
    firm = every_lane(True)
    for bound in mix.BOUNDS, mix.BOUNDS + 4:
        firm &= sheet[bound + 3] == at.NO_REASON
        for k in range(3):
            firm &= abs(sheet[bound + k] / sheet[mix.ANSWER + k] - 1.0) <= _LEEWAY[k]
    put(sheet, mix.VERDICT, splat(at.MISSING_PAIR), ~firm & (sheet[mix.VERDICT] == at.NO_REASON))


@stage
def _report_phases(model: Record, sheet: Sheet) -> None:
    wet = sheet[at.PHASE] == at.TWO_PHASE
    sheet[mix.Q_MOLAR] = where(wet, sheet[mix.Q_MOLAR], nan)
    for moles, masses in (
        (mix.LIQUID_MOLES, mix.LIQUID_MASSES),
        (mix.VAPOUR_MOLES, mix.VAPOUR_MASSES),
    ):
        total = splat(0.0)
        for i in range(model.count):
            sheet[moles + i] = where(wet, sheet[moles + i], nan)
            total = fma(sheet[moles + i], constant(model, i, mix.MASS), total)
        for i in range(model.count):
            sheet[masses + i] = sheet[moles + i] * constant(model, i, mix.MASS) / total


@stage
def _finish(model: Record, job: Record, sheet: Sheet) -> Mask:
    """From the answer to the output rows. Returns the lanes that have values."""
    for row in range(at.BANK_SIZE):
        sheet[at.RESULT + row] = sheet[mix.ANSWER + row]
    if job.groups & at.FUGACITY:
        set_ideal_gases(model, sheet, sheet[at.T])
        mix_ideal_gases(model, sheet, mix.FEED, sheet[at.RHO] * sheet[at.V_REDUCING])
    if job.groups & at.VIRIALS:
        set_virial_outputs(model, sheet, sheet[at.T])
    if model.reports_phases:
        _report_phases(model, sheet)
    keep = set_status(job, sheet, sheet[mix.VERDICT], every_lane(True))
    empty = (sheet[at.P] == _VACUUM) | (sheet[at.RHO] == _VACUUM)
    if any_lane(empty):
        for row, value in (at.RHO, 0.0), (at.P, 0.0), (at.S, inf), (at.Z, 1.0):
            put(sheet, row, splat(value), empty)
    derive_outputs(model.R, job, sheet)
    if model.reference_value:
        for row in at.H, at.U, at.G:
            sheet[row] += sheet[mix.H_OFFSET]
        sheet[at.S] += sheet[mix.S_OFFSET]
        sheet[at.G] -= sheet[at.T] * sheet[mix.S_OFFSET]
    if job.groups & at.TRANSPORT:
        keep = add_phase_transport(model.R, job, sheet, keep, mix.LIQUID_MOLES)
    return keep


@inline
def prepare_sheet(model: Record, sheet: Sheet) -> None:
    for row in range(mix.FREE_ROWS):
        sheet[row] = nan  # left-over denormals would slow the lanes that go unused


@inline
def evaluate_sheet(models: np.ndarray, job: Record, sheet: Sheet) -> Mask:
    """From the input rows to the output rows. Returns the lanes that have values."""
    for index in range(len(models) - 1, -1, -1):
        fresh = not any_lane(sheet[mix.FEED_REASON] >= 0.0)
        if fresh or len(models) > 1 or composition_changed(job, sheet):
            set_feed(models[index], job, sheet)
        _solve(models[index], job, sheet)
        if index:
            bound = mix.BOUNDS + 4 * (index - 1)
            for k in range(3):
                sheet[bound + k] = sheet[mix.ANSWER + k]
            sheet[bound + 3] = sheet[mix.VERDICT]
    if len(models) > 1:
        _flag_unbounded(sheet)
    return _finish(models[0], job, sheet)


@kernel
def evaluate_rows(
    models: np.ndarray,
    jobs: np.ndarray,
    arrays: np.ndarray,
    start: int,
    stop: int,
    listed: np.ndarray,
) -> None:
    """Evaluate rows `start` to `stop`: of all rows, or of those in `listed` if it has any."""
    job, description, axes = jobs[0], cast_address(arrays.ctypes.data), arrays[0]
    inputs, length = 2 + job.fraction_count, arrays[axes]
    targets = description + 8 * (inputs + 1) * (axes + 1)
    sheet = new_sheet(models[0].row_count)
    prepare_sheet(models[0], sheet)
    for first in range(start, stop, WIDTH):
        count = min(WIDTH, stop - first)
        if len(listed):
            rows = cast_address(listed.ctypes.data) + 8 * first
            read_listed(description, inputs, sheet, rows, count)
            write_listed(job, targets, sheet, evaluate_sheet(models, job, sheet), rows, count)
        else:
            read_inputs(description, inputs, sheet, first // length, first % length, count)
            write_outputs(job, targets, sheet, evaluate_sheet(models, job, sheet), first, count)
