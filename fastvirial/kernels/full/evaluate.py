"""The entry point for states from a full equation, for every pure fluid and input pair."""

from math import inf, nan

import numpy as np

from fastvirial.kernels import layout as at
from fastvirial.kernels.full import layout as full
from fastvirial.kernels.full.dome import EDGE
from fastvirial.kernels.full.isobar import from_pressure_and_quality, on_isobar
from fastvirial.kernels.full.isotherm import from_density, from_entropy, from_pressure, take_wet
from fastvirial.kernels.full.search import by_search
from fastvirial.kernels.full.state import set_temperature, set_virial_outputs
from fastvirial.kernels.layout import Record
from fastvirial.kernels.properties import derive_outputs, set_status
from fastvirial.kernels.simd.compiling import inline, kernel
from fastvirial.kernels.simd.lanes import (
    WIDTH,
    Lanes,
    Mask,
    Sheet,
    any_lane,
    cast_address,
    every_lane,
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
from fastvirial.kernels.transport.outputs import add_transport

_VACUUM = 1e-250  # stands in for a pressure or density of zero


@inline
def _screen(model: Record, job: Record, row: int, value: Lanes) -> tuple[Lanes, Lanes, Mask]:
    """An input as the solvers take it, the reason to flag it, and whether it is an empty space."""
    if row == at.H or row == at.U or row == at.S:
        value -= job.s_offset if row == at.S else job.h_offset
        return value, where(abs(value) < inf, at.NO_REASON, at.BAD_INPUT), every_lane(False)
    if row == at.Q:
        valid = (value >= 0.0) & (value <= 1.0)
        return value, where(valid, at.NO_REASON, at.BAD_INPUT), every_lane(False)
    empty = (value == 0.0) & every_lane(row != at.T)
    reason = where(value < at.SMALLEST_INPUT, at.TOO_COLD if row == at.T else at.UNDERFLOW, 0.0)
    reason = where((value > 0.0) & (value < inf), reason, at.BAD_INPUT)
    return where(empty, _VACUUM, value), where(empty, at.NO_REASON, reason), empty


@inline
def _solve(model: Record, job: Record, sheet: Sheet, a: Lanes, b: Lanes, lanes: Mask) -> Lanes:
    """Fill the result bank, with NaN for ρ where there is no state. Returns the reason to flag."""
    if job.pair == at.T_RHO:
        return from_density(model, sheet, a, b, lanes & every_lane(job.phase == 0))
    if job.pair == at.T_P:
        return from_pressure(model, job, sheet, a, b, lanes)
    if job.pair == at.T_S:
        return from_entropy(model, sheet, a, b, lanes)
    if job.pair == at.P_Q:
        return from_pressure_and_quality(model, sheet, a, b)
    if job.pair == at.T_Q:
        reason = take_wet(model, sheet, a, at.Q, b, lanes, splat(at.NO_REASON))
        reason = where(a > model.T_cap * (1.0 + EDGE), at.ABOVE_DOME, reason)
        return where(reason == at.TOO_COLD, at.BELOW_DOME, reason)
    if job.first_row != at.P:
        return by_search(model, job, sheet, job.first_row, a, job.second_row, b, lanes)
    beyond = a > model.p_max * (1.0 + EDGE)
    lanes &= ~beyond | every_lane(job.extrapolate != 0)
    reason, met = on_isobar(
        model, job.guess, sheet, job.second_row, a, b, lanes, job.extrapolate != 0
    )
    sheet[at.RHO] = where(met, sheet[at.RHO], nan)
    return where(beyond, at.PRESSURE_TOO_HIGH, reason)


@inline
def prepare_sheet(model: Record, sheet: Sheet) -> None:
    for row in range(at.COEFFICIENTS):
        sheet[row] = nan  # left-over denormals would slow the lanes that go unused
    sheet[full.PRESSURES_T] = sheet[full.DENSITIES_T] = nan
    sheet[at.MOLAR_MASS], sheet[at.INVERSE_MOLAR_MASS] = model.molar_mass, 1.0 / model.molar_mass
    sheet[at.V_REDUCING] = 1.0 / model.rho_reducing


@inline
def evaluate_sheet(model: Record, job: Record, sheet: Sheet) -> Mask:
    """From the input rows to the output rows. Returns the lanes that have values."""
    a, b = molar_inputs(job, sheet)
    a, first_reason, first_empty = _screen(model, job, job.first_row, a)
    b, second_reason, second_empty = _screen(model, job, job.second_row, b)
    earlier = where(
        (first_reason == at.NO_REASON) | (second_reason == at.BAD_INPUT),
        second_reason,
        first_reason,
    )
    empty = first_empty | second_empty
    if job.second_row == at.S or job.pair == at.P_RHO:  # an empty space has no T, or no finite s
        earlier = where(empty & (earlier == at.NO_REASON), at.NOT_FOUND, earlier)
    lanes = earlier == at.NO_REASON
    reason = where(lanes, _solve(model, job, sheet, a, b, lanes), earlier)
    if job.groups & (at.FUGACITY | at.VIRIALS):
        set_temperature(model, sheet, sheet[at.T])
        if job.groups & at.VIRIALS:
            set_virial_outputs(model, sheet)
    keep = set_status(job, sheet, reason, lanes)
    if any_lane(empty):
        sheet[at.RHO], sheet[at.P] = (
            where(empty, 0.0, sheet[at.RHO]),
            where(empty, 0.0, sheet[at.P]),
        )
        sheet[at.S], sheet[at.Z] = where(empty, inf, sheet[at.S]), where(empty, 1.0, sheet[at.Z])
    # At the critical point the stiffness is zero, and what is left of it is rounding.
    critical = keep & (reason == at.NO_REASON) & (sheet[at.STIFFNESS] < 1e-12)
    if any_lane(critical):
        sheet[at.STIFFNESS] = where(critical, 1e-100, sheet[at.STIFFNESS])
    derive_outputs(model.R, job, sheet)
    if any_lane(critical):
        for row in at.CP, at.EXPANSIVITY, at.COMPRESSIBILITY:
            sheet[row] = where(critical, inf, sheet[row])
    if job.groups & at.TRANSPORT:
        keep = add_transport(model.R, job, sheet, keep)
    return keep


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
    model, job, description = models[0], jobs[0], cast_address(arrays.ctypes.data)
    targets, length = description + 24 * (arrays[0] + 1), arrays[arrays[0]]
    sheet = new_sheet(model.row_count)
    prepare_sheet(model, sheet)
    for first in range(start, stop, WIDTH):
        count, rows = min(WIDTH, stop - first), cast_address(listed.ctypes.data) + 8 * first
        if len(listed):
            read_listed(description, 2, sheet, rows, stop - first)
        else:
            read_inputs(description, 2, sheet, first // length, first % length, count)
        keep = evaluate_sheet(model, job, sheet)
        if len(listed):
            write_listed(job, targets, sheet, keep, rows, stop - first)
        else:
            write_outputs(job, targets, sheet, keep, first, count)
