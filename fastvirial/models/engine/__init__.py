"""From a model and a call's names to the kernels' tables, and running them."""
