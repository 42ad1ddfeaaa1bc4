"""Kernels that apply one formula to every row."""
