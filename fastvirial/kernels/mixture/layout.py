"""The mixture's record and scratch rows, which follow the full equation's. Imports no Numba."""

from itertools import count

from fastvirial.kernels.full.layout import TERM_ROWS
from fastvirial.kernels.layout import BANK_SIZE, MAX_COMPONENTS, record_type

# The integers from `constants` on are addresses of float64 tables, 0 where there is none.
# models/mixtures/packing.py writes the tables and documents them; survey.py fills `clear_*`,
# `*_one_liquid` and `dome`. With `reference_value`, h and s are measured from a bubble point.
MIXTURE = record_type(
    """record_count row_count count matrix hessian stops_at_dew reports_phases reference_row
    constants pairs parts feed_parts links clear_delta dome""",
    """R clear_ln_T clear_gain T_min_one_liquid T_max_one_liquid reference_value reference_h
    reference_s""",
)
CLEAR_NODES = 64
RIEDEL_SLOPE = 0.85  # a saturated liquid has about δ = 1 + RIEDEL_SLOPE t + WIDTH ∛t, t = 1 − T/T_r

# The columns of `constants`, which has a line for each component. The last four are addresses.
FIXED_FRACTION, MASS, R_RATIO, T_SCALE, V_SCALE, T_IDEAL, LN_RHO_IDEAL = range(7)
COLDEST, HOTTEST, HOTTEST_GAS, HIGHEST_P, HOTTEST_SOLID, FUSION, V_SOLID = range(7, 14)
ACENTRIC, LIQUID_WIDTH, T_TOP, LINE_END, COLDEST_MIXED = range(14, 19)
IDEAL_POWERS, IDEAL_TERMS, VAPOUR_PRESSURE, MELTING = range(19, 23)
COLUMNS = MELTING + 1

# A vector has a row for each component. An odd length spreads vectors over the cache's sets.
_VECTOR = MAX_COMPONENTS + 1

# A phase is a bank, and then these rows. ψᵢ = ln(fᵢ/xᵢ), and p̂ = p/(ρRT) at the pressure that is
# wanted, from which the phase's own Z may still differ.
DELTA, T_REDUCING, V_REDUCING, OMEGA, WIDTH, MOLAR_MASS = range(BANK_SIZE, BANK_SIZE + 6)
SLACK, LOAD = MOLAR_MASS + 1, MOLAR_MASS + 2  # Δp̂ = SLACK + LOAD Δln p
X = LOAD + 1  # mole fractions
PSI = X + _VECTOR
PSI_P = PSI + _VECTOR  # ∂ψᵢ/∂p̂, the partial molar volume over the molar volume
PSI_T = PSI_P + _VECTOR  # ∂ψᵢ/∂ln T at constant p
DELTA_N = PSI_T + _VECTOR  # n ∂ln δ/∂nᵢ at constant volume
SHIFTS = DELTA_N + _VECTOR  # four vectors: Δln xᵢ as a function of a split's step

_row = count(TERM_ROWS)


def _rows(length: int = 1) -> int:
    return [next(_row) for _ in range(length)][0]  # noqa: RUF015


def _vectors(number: int = 1) -> int:
    return _rows(number * _VECTOR)


STRIDE = _VECTOR
FEED, TRIAL = _rows(SHIFTS), _rows(SHIFTS)
LIQUID, VAPOUR = (_rows(SHIFTS + 4 * _VECTOR) for _ in range(2))

# Set by the feed's composition. MIXING is −Σ xᵢ ln xᵢ and MEAN_R is Σ xᵢ, each weighted by Rᵢ/R.
T_MIN, T_FLOOR, T_MAX, T_MAX_GAS, P_MAX, T_MAX_SOLID, T_TOP_MAX = (_rows() for _ in range(7))
MIXING, MEAN_R, H_OFFSET, S_OFFSET, FEED_REASON = (_rows() for _ in range(5))

# Set by the temperature, for each component. ln p of saturation has its slope in ln T.
IDEAL_H, IDEAL_S, IDEAL_CP, LN_P_SAT, LN_P_SAT_SLOPE = (_vectors() for _ in range(5))

# A split's variables but for its two δ; BETA is the vapour's share of the moles.
SPLIT_T, SPLIT_P, BETA = (_rows() for _ in range(3))
LN_K = _vectors()
SAVED = _rows(5 + _VECTOR)
DETERMINANT, IS_RETROGRADE, WET_DRHO_DP, WET_DRHO_DH = (_rows() for _ in range(4))
IN_VAPOUR, SPREAD = _vectors(), _vectors()
SIDES = _vectors(4)  # the right-hand sides of a linear system, and then its solutions

# The stability test: ln(fᵢ/zᵢ) of the state, and ln(wᵢ/zᵢ) of a trial phase and of the one found.
POTENTIAL, TRIAL_K, LAST_K, FOUND_K = (_vectors() for _ in range(4))
FOUND_DELTA, FOUND_WEIGHT, FOUND_DEPTH, RESIDUALS = _rows(), _rows(), _rows(), _vectors()
TAU_N, LINKED, OWN_D, OWN_T, MU_D, MU_T = (_vectors() for _ in range(6))

# What is known of each row so far. The answer's bank becomes the result.
ANSWER, VERDICT, Q_MOLAR = _rows(BANK_SIZE), _rows(), _rows()
LIQUID_MOLES, VAPOUR_MOLES, LIQUID_MASSES, VAPOUR_MASSES = (_vectors() for _ in range(4))
LIQUID_DELTA, VAPOUR_DELTA = _rows(), _rows()
BOUNDS = _rows(8)  # T, p, ρ and the verdict, for each of two other values of a missing parameter
FREE_ROWS = _rows()  # from here on, the tables say what a row holds
