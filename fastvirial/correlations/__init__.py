"""B(T), C(T), potentials, cross coefficients and liquid heat capacity."""
