"""Virial equations from measured p, v, T and x, by the method of Sukhikh et al."""
