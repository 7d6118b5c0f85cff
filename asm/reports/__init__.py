"""Results as text, JSON, CSV, pictures and pages. Nothing is computed here."""
