"""Walking the packed tables. Each function returns the address of what follows its table."""

from fastvirial.kernels import layout as at
from fastvirial.kernels.simd.compiling import inline
from fastvirial.kernels.simd.lanes import Lanes, Sheet, doubles_at, fma, splat


@inline
def horner(address: int, u: Lanes) -> tuple[Lanes, Lanes, Lanes, int]:
    """Three polynomials at once, from their length and then triples, highest power first."""
    table = doubles_at(address)
    end = 1 + 3 * int(table[0])
    first, second, third = splat(table[1]), splat(table[2]), splat(table[3])
    j = 4
    while j < end:
        first = fma(first, u, table[j])
        second = fma(second, u, table[j + 1])
        third = fma(third, u, table[j + 2])
        j += 3
    return first, second, third, address + 8 * end


@inline
def nested_horner(address: int, u: Lanes, v: Lanes) -> tuple[Lanes, Lanes]:
    """Two polynomials in u and v, from a count of rows and then the rows, highest power first."""
    rows = int(doubles_at(address)[0])
    first, second, _, address = horner(address + 8, u)
    while rows > 1:
        first_row, second_row, _, address = horner(address, u)
        first, second = fma(first, v, first_row), fma(second, v, second_row)
        rows -= 1
    return first, second


@inline
def monomial(sheet: Sheet, address: int) -> tuple[Lanes, int]:
    """A product of mole fractions, from a count and then the components' indices."""
    table = doubles_at(address)
    factors = int(table[0])
    product = splat(1.0)
    for k in range(factors):
        product *= sheet[at.FRACTIONS + int(table[1 + k])]
    return product, address + 8 * (1 + factors)
