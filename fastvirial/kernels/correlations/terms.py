"""The one evaluator of every B(T) and C(T): a sum of terms in τ = T_scale / T.

Its table holds T_scale, the lowest and the highest T, whether ln τ and τ^¼ are needed, the counts
of series and of terms, and then each of those.
- A series τᵏ P(gain w + shift): the code of w, gain, shift, k, a logistic w's steepness and
  ln midpoint, the length, and P from its top power.
- A term c τᵉ exp(−β (τ − γ)²): c, e, β, γ.
"""

from math import inf, nan

from fastvirial.kernels.simd.compiling import inline, kernel
from fastvirial.kernels.simd.elementary import exp_of_moderate, log_of_normal
from fastvirial.kernels.simd.elementwise import read, write
from fastvirial.kernels.simd.lanes import (
    WIDTH,
    Lanes,
    Sheet,
    clip,
    doubles_at,
    fma,
    new_sheet,
    splat,
    sqrt,
    where,
)

TAU, LN_TAU, FOURTH_ROOT, LOGISTIC = 1, 2, 3, 4  # rows of the sheet; row 0 is for `rows`


@inline
def _series(address: int, tau: Lanes, sheet: Sheet) -> tuple[Lanes, int]:
    table = doubles_at(address)
    variable = int(table[0])
    if variable == LOGISTIC:
        exponent = clip((table[5] - sheet[LN_TAU]) * table[4], -700.0, 700.0)
        sheet[variable] = 1.0 / (1.0 + exp_of_moderate(exponent))
    w = sheet[variable]
    u, value, end = fma(w, table[1], table[2]), splat(table[7]), 7 + int(table[6])
    for j in range(8, end):
        value = fma(value, u, table[j])
    for _ in range(int(table[3])):
        value *= tau
    return value, address + 8 * end


@inline
def _term(address: int, tau: Lanes, ln_tau: Lanes) -> Lanes:
    table = doubles_at(address)
    exponent = ln_tau * table[1]
    if table[2] != 0.0:
        distance = tau - table[3]
        exponent = fma(distance * distance, -table[2], exponent)
    return exp_of_moderate(clip(exponent, -708.0, 708.0)) * table[0]


@kernel
def sum_terms(streams: int, table: int, start: int, stop: int) -> bool:
    """The sum at each T; NaN outside the table's range."""
    head, sheet, flagged = doubles_at(table), new_sheet(5), False
    T_scale, T_min, T_max = head[0], head[1], head[2]
    needs_log, needs_root = head[3] != 0.0, head[4] != 0.0
    series_count, term_count = int(head[5]), int(head[6])
    for row in range(start, stop, WIDTH):
        place = (streams, sheet, row, stop)
        T = read(place, 0)
        tau = sheet[TAU] = T_scale / T
        if needs_log:
            sheet[LN_TAU] = log_of_normal(tau)
        if needs_root:  # inside `_series`, LLVM would hoist it out of its branch: 4 × the time
            sheet[FOURTH_ROOT] = sqrt(sqrt(tau))
        total, address = splat(0.0), table + 56
        for _ in range(series_count):
            value, address = _series(address, tau, sheet)
            total += value
        for k in range(term_count):
            total += _term(address + 32 * k, tau, sheet[LN_TAU])
        valid = (T >= T_min) & (T <= T_max) & (abs(total) < inf)
        flagged |= write(place, where(valid, total, nan))
    return flagged
