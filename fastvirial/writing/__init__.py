"""The file formats of output tables."""
