"""Models from correlations and a few constants."""
