"""Mixtures of library fluids."""
