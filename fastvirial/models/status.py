"""The codes in the `status` and `phase` outputs."""

from enum import IntEnum

from fastvirial.kernels import layout


class Status(IntEnum):
    """Why a row has no values. Only OK rows are vouched for."""

    OK = int(layout.OK)
    INVALID = int(layout.INVALID)
    OUT_OF_RANGE = int(layout.OUT_OF_RANGE)
    CONDENSED = int(layout.CONDENSED)
    NO_SOLUTION = int(layout.NO_SOLUTION)


class Phase(IntEnum):
    """GAS includes supercritical states; TWO_PHASE includes the dew and bubble points."""

    UNKNOWN = int(layout.UNKNOWN_PHASE)
    GAS = int(layout.GAS)
    TWO_PHASE = int(layout.TWO_PHASE)
    LIQUID = int(layout.LIQUID)
