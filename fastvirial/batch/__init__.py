"""Grids, writers and the job runner."""
