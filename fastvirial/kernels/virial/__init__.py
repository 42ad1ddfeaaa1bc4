"""States from a virial series and a fitted liquid."""
