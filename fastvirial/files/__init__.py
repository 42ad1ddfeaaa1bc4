"""Decoding text, and writing files whole or not at all, never over a job's own input."""
