"""The SIMD type, its functions, compiling and threads: all that is not physics."""
