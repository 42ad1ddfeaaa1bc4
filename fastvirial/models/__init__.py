"""Fluids, mixtures, domains and the model file."""
