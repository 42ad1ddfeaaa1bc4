"""The multi-fluid model: mixtures of full equations, in phase equilibrium."""
