"""Diagrams of a fluid, and maps of a table."""
