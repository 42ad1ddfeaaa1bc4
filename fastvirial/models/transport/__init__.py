"""Viscosity, conductivity and surface tension: the data, and how a call gets at it."""
