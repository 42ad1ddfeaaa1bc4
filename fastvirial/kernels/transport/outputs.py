"""The one stage that every entry point calls when a transport output is asked for."""

from math import nan

from fastvirial.kernels import layout as at
from fastvirial.kernels.layout import Record
from fastvirial.kernels.simd.compiling import inline, stage
from fastvirial.kernels.simd.lanes import Mask, Sheet, doubles_at, every_lane, splat, where
from fastvirial.kernels.transport import layout as table
from fastvirial.kernels.transport.critical import heat_capacity
from fastvirial.kernels.transport.mixing import mixture_flow, mixture_tension
from fastvirial.kernels.transport.pure import pure_flow, pure_tension


@stage
def add_phase_transport(R: float, job: Record, sheet: Sheet, keep: Mask, liquid_rows: int) -> Mask:
    """Fill the transport rows from the result bank, once the status rows are set.

    A state beyond a correlation is flagged there. Returns what is left of the lanes to `keep`.
    A wet mixture's liquid has its mole fractions from `liquid_rows` on, unless that is 0.
    """
    plan, groups, reason = job.transport, job.groups, splat(at.NO_REASON)
    alone, substance = doubles_at(plan)[table.COUNT] == 1.0, plan + 8 * table.PLAN_HEAD
    if groups & (at.VISCOUS | at.CONDUCTIVE):
        if alone:
            reason = pure_flow(R, groups, substance, sheet)
        else:
            reason = mixture_flow(R, groups, plan, sheet)
        single = ~((sheet[at.Q] > 0.0) & (sheet[at.Q] < 1.0)) & (sheet[at.T] > 0.0)
        viscosity = sheet[at.VISCOSITY] = where(single, sheet[at.VISCOSITY], nan)
        conductivity = sheet[at.CONDUCTIVITY] = where(single, sheet[at.CONDUCTIVITY], nan)
        cp = heat_capacity(sheet) * R * sheet[at.INVERSE_MOLAR_MASS]
        sheet[at.PRANDTL], reason = (
            cp * viscosity / conductivity,
            where(single, reason, at.NO_REASON),
        )
    if groups & at.CAPILLARY:
        other = (
            pure_tension(substance, sheet) if alone else mixture_tension(plan, sheet, liquid_rows)
        )
        reason = where(reason == at.NO_REASON, other, reason)

    flagged = (sheet[at.STATUS] == at.OK) & (reason > at.NO_REASON)
    sheet[at.STATUS] = where(flagged, at.OUT_OF_RANGE, sheet[at.STATUS])
    sheet[at.REASON] = where(flagged, reason, sheet[at.REASON])
    keep &= ~flagged | every_lane(job.extrapolate != 0)
    sheet[at.PHASE] = where(keep, sheet[at.PHASE], at.UNKNOWN_PHASE)
    return keep


@inline
def add_transport(R: float, job: Record, sheet: Sheet, keep: Mask) -> Mask:
    """For a kernel whose phases all have one composition."""
    return add_phase_transport(R, job, sheet, keep, 0)
