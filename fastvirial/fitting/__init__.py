"""Least squares, term selection and reference sampling."""
