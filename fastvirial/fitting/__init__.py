"""Making models: from measurements, from a reference equation, or from correlations."""
