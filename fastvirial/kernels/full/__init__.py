"""States of a pure fluid from its published Helmholtz equation."""
