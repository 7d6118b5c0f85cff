"""From test and service records to element data."""
