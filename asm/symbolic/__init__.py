"""Formulas from a compiled function, and the textbook methods that check them."""
