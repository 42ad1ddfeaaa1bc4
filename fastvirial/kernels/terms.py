"""The one evaluator of every B(T) and C(T): a sum of terms in τ = T_scale / T.

Its table holds T_scale, the lowest and the highest T, whether ln τ is needed, the counts of series
and of terms, and then each of those.
- A series τᵏ P(gain w + shift): the code of w, gain, shift, k, the length, P from its top power.
- A term c τᵉ exp(−β (τ − γ)²): c, e, β, γ.
"""

from math import inf, nan

from fastvirial.kernels.compiling import inline, kernel
from fastvirial.kernels.elementary import exp_of_moderate, log_of_normal
from fastvirial.kernels.lanes import (
    WIDTH,
    Lanes,
    clip,
    doubles_at,
    fma,
    new_sheet,
    splat,
    sqrt,
    where,
)
from fastvirial.kernels.rows import read, write

TAU, LN_TAU, FOURTH_ROOT = 0, 1, 2


@inline
def _series(address: int, tau: Lanes, ln_tau: Lanes) -> tuple[Lanes, int]:
    table = doubles_at(address)
    w = tau
    if table[0] == LN_TAU:
        w = ln_tau
    elif table[0] == FOURTH_ROOT:
        w = sqrt(sqrt(tau))
    u, value, end = fma(w, table[1], table[2]), splat(table[5]), 5 + int(table[4])
    for j in range(6, end):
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
    head, scratch, flagged = doubles_at(table), new_sheet(1), False
    T_scale, T_min, T_max = head[0], head[1], head[2]
    needs_log, series_count, term_count = head[3] != 0.0, int(head[4]), int(head[5])
    for row in range(start, stop, WIDTH):
        place = (streams, scratch, row, stop)
        T = read(place, 0)
        tau = T_scale / T
        ln_tau = log_of_normal(tau) if needs_log else tau
        total, address = splat(0.0), table + 48
        for _ in range(series_count):
            value, address = _series(address, tau, ln_tau)
            total += value
        for k in range(term_count):
            total += _term(address + 32 * k, tau, ln_tau)
        valid = (T >= T_min) & (T <= T_max) & (abs(total) < inf)
        flagged |= write(place, where(valid, total, nan))
    return flagged
