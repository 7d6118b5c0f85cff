"""The immutable scheme, its laws and criteria, and the checks that make it valid."""
