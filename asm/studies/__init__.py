"""Work that solves models many times over: regression checks and design studies."""
