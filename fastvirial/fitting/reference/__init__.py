"""Models fitted to CoolProp's reference equations, and the library that is built from them."""
