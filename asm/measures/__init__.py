"""Numbers from a compiled function."""
