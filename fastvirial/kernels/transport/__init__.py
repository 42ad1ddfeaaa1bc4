"""Viscosity, conductivity and surface tension from the result bank, for every kind of model."""
