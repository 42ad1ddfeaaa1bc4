"""The residual Helmholtz energy in two stages: factors from τ, and then a sum in δ.

A plain term reads one row, its power of τ. A bell, whose factor c(τ) is no power, has three: c,
τ c′ and τ² c″. Terms are summed in groups that share an envelope exp(−g(δ)).
models/engine/term_packing.py writes the two tables.
"""

from fastvirial.kernels.full import layout as full
from fastvirial.kernels.simd.compiling import inline, stage
from fastvirial.kernels.simd.elementary import exp_of_moderate, log_of_normal
from fastvirial.kernels.simd.lanes import (
    Lanes,
    Sheet,
    any_lane,
    clip,
    doubles_at,
    fma,
    maximum,
    splat,
    where,
)

_NEGLIGIBLE = 45.0  # in the exponent of a non-analytic term's bell


@inline
def bounded_exp(x: Lanes) -> Lanes:
    """Never so small that a product of two is denormal, which is slow."""
    return exp_of_moderate(clip(x, -300.0, 600.0))


@stage
def set_tau(address: int, sheet: Sheet, tau: Lanes, ln_tau: Lanes) -> None:
    """Stage one: fill the rows of τ's powers, and then those of the bells."""
    table = doubles_at(address)
    sheet[int(table[0])], sheet[int(table[0]) + 1] = splat(1.0), tau
    j = 2
    for _ in range(int(table[1])):
        if table[j + 1]:
            sheet[int(table[j])] = sheet[int(table[j + 1])] * sheet[int(table[j + 2])]
        else:
            sheet[int(table[j])] = bounded_exp(ln_tau * table[j + 2])
        j += 3

    # Terms n τᵗ exp(f): f with its first two derivatives in ln τ
    bells, j = int(table[j]), j + 1
    for _ in range(bells):
        row, n, t, beta, b = int(table[j]), table[j + 1], table[j + 2], table[j + 3], table[j + 5]
        offset = tau - table[j + 4]
        f, f1 = offset * offset * -beta, offset * tau * (-2.0 * beta)
        f2 = fma(tau * tau, -2.0 * beta, f1)
        if b:
            f = 1.0 / (b - f)
            f1, f2 = f * f * f1, f * f * fma(2.0 * f * f1, f1, f2)
        elif table[j + 6]:
            f = sheet[int(table[j + 6])] * -table[j + 7]
            f1, f2 = f * table[j + 8], f * (table[j + 8] * table[j + 8])
        value, rate = bounded_exp(fma(ln_tau, t, f)) * n, f1 + t
        sheet[row], sheet[row + 1] = value, value * rate
        sheet[row + 2] = value * fma(rate, rate - 1.0, f2)
        j += 9


@inline
def _add(sheet: Sheet, row: int, factor: Lanes, value: Lanes) -> None:
    sheet[row] = fma(factor, value, sheet[row])


@stage
def _add_non_analytic(address: int, sheet: Sheet, delta: Lanes, caloric: bool) -> None:
    """All but the third derivative, which only speeds up a solver."""
    table = doubles_at(address)
    tau, e = sheet[int(table[1])], delta - 1.0
    below, e = 1.0 - tau, where(abs(e) < 1e-20, 1e-20, e)
    square, below_square = e * e, below * below
    if not any_lane(fma(square, table[2], below_square * table[3]) < _NEGLIGIBLE):
        return
    ln_e, j = log_of_normal(abs(e)), 4
    in_theta = ln_e
    for _ in range(int(table[0])):  # each distinct Δ = θ² + B |e|²ᵃ, θ = 1 − τ + A |e|ᵐ
        m, A, two_a, B = table[j], table[j + 1], table[j + 2], table[j + 3]
        if table[j + 4]:  # otherwise the last Δ had the same power
            in_theta = bounded_exp(ln_e * (m - 2.0))
        if table[j + 5]:  # a whole power
            in_distance = abs(e)
            for _ in range(int(two_a) - 3):
                in_distance *= abs(e)
        else:
            in_distance = bounded_exp(ln_e * (two_a - 2.0))
        theta, theta_d = fma(in_theta * A, square, below), in_theta * e * (A * m)
        distance = maximum(fma(theta, theta, in_distance * square * B), 1e-140)
        ln_distance, twice = log_of_normal(distance), 2.0 / distance
        # The derivatives of ln Δ
        ln_d = fma(theta, theta_d, in_distance * e * (0.5 * two_a * B)) * twice
        ln_dd = fma(theta * in_theta, A * m * (m - 1.0), theta_d * theta_d)
        ln_dd = fma(fma(in_distance, 0.5 * two_a * (two_a - 1.0) * B, ln_dd), twice, -ln_d * ln_d)
        ln_t = -theta * twice
        ln_tt, ln_dt = fma(-ln_t, ln_t, twice), -fma(theta_d, twice, ln_d * ln_t)
        end, j = j + 7 + 4 * int(table[j + 6]), j + 7
        while j < end:
            b, C, D = table[j + 1], table[j + 2], table[j + 3]
            bell = fma(square, C, below_square * D)
            term = bounded_exp(fma(ln_distance, b, -bell)) * delta * table[j]
            term = where(bell < _NEGLIGIBLE, term, 0.0)
            in_d, in_t = fma(ln_d, b, e * (-2.0 * C)) * delta, fma(ln_t, b, below * (2.0 * D))
            k, in_tau = in_d + 1.0, term * tau
            sheet[full.A] += term
            _add(sheet, full.A_D, term, k)
            _add(
                sheet, full.A_DD, term, fma(fma(ln_dd, b, -2.0 * C), delta * delta, fma(k, k, in_d))
            )
            if caloric:
                _add(sheet, full.A_T, in_tau, in_t)
                _add(sheet, full.A_DT, in_tau, fma(k, in_t, ln_dt * delta * b))
                _add(sheet, full.A_TT, in_tau * tau, fma(in_t, in_t, fma(ln_tt, b, -2.0 * D)))
            j += 4


@inline
def _sum(address: int, sheet: Sheet, delta: Lanes, caloric: bool) -> None:
    """Stage two. `caloric` is a constant, so what it leaves out is not even compiled."""
    table = doubles_at(address)
    sheet[full.DELTA_POWERS], sheet[full.DELTA_POWERS + 1] = splat(1.0), delta
    for d in range(2, int(table[0]) + 1):
        half = full.DELTA_POWERS + d // 2
        sheet[full.DELTA_POWERS + d] = sheet[half] * sheet[half + d % 2]

    j = 2
    for group in range(int(table[1])):
        head, j = j, j + 6
        s0 = s1 = s2 = s3 = t0 = t1 = u0 = splat(0.0)
        for _ in range(int(table[head + 4])):
            term = sheet[int(table[j])] * sheet[int(table[j + 1])]
            s0, s1 = fma(term, table[j + 2], s0), fma(term, table[j + 3], s1)
            s2, s3 = fma(term, table[j + 4], s2), fma(term, table[j + 5], s3)
            t0, t1 = fma(term, table[j + 6], t0), fma(term, table[j + 7], t1)
            u0 = fma(term, table[j + 8], u0)
            j += 9
        for _ in range(int(table[head + 5])):
            row, power, d = int(table[j]), sheet[int(table[j + 1])], table[j + 2]
            value, slope = sheet[row] * power, sheet[row + 1] * power
            s0, s1 = s0 + value, fma(value, d, s1)
            s2, s3 = fma(value, d * d, s2), fma(value, d * d * d, s3)
            t0, t1, u0 = t0 + slope, fma(slope, d, t1), fma(sheet[row + 2], power, u0)
            j += 3
        if group == 0:  # the terms without an envelope
            sheet[full.A], sheet[full.A_D], sheet[full.A_DD] = s0, s1, s2
            if caloric:
                sheet[full.A_T], sheet[full.A_DT], sheet[full.A_TT] = t0, t1, u0
            else:
                sheet[full.A_DDD] = s3
            continue

        # g, and its first three derivatives in ln δ
        c, degree = table[head + 1], table[head]
        if degree:
            g = sheet[full.DELTA_POWERS + int(degree)] * c
            g1, g2, g3 = g * degree, g * (degree * degree), g * (degree * degree * degree)
        else:
            offset, bend = delta - table[head + 2], sheet[full.DELTA_POWERS + 2] * (2.0 * c)
            g = fma(offset * c, offset, delta * table[head + 3])
            g1 = fma(offset, 2.0 * c, table[head + 3]) * delta
            g2, g3 = g1 + bend, fma(bend, 3.0, g1)
        envelope = bounded_exp(-g)
        # With r = s1 − g1 s0, D(envelope · s0) = envelope · r, and so on upwards.
        r0, r1 = fma(-g1, s0, s1), fma(-g1, s1, s2)
        q0 = fma(-g1, r0, fma(-g2, s0, r1))
        q1 = fma(-g1, r1, fma(-g2, s1, fma(-g1, s2, s3)))
        _add(sheet, full.A_D, envelope, r0)
        _add(sheet, full.A_DD, envelope, q0)
        if caloric:
            _add(sheet, full.A, envelope, s0)
            _add(sheet, full.A_T, envelope, t0)
            _add(sheet, full.A_DT, envelope, fma(-g1, t0, t1))
            _add(sheet, full.A_TT, envelope, u0)
        else:
            _add(sheet, full.A_DDD, envelope, fma(-g1, q0, fma(-2.0 * g2, r0, fma(-g3, s0, q1))))
    if table[j]:
        _add_non_analytic(address + 8 * j, sheet, delta, caloric)


@stage
def sum_for_state(address: int, sheet: Sheet, delta: Lanes) -> None:
    """Fill the rows of αʳ and of its derivatives, but for D³αʳ."""
    _sum(address, sheet, delta, True)


@stage
def sum_for_pressure(address: int, sheet: Sheet, delta: Lanes) -> None:
    """Fill those of the three derivatives in δ alone."""
    _sum(address, sheet, delta, False)
