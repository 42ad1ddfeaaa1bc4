"""The kernels on one state at a time: floats in and out, with the same bits as on arrays."""
