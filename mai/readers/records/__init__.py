"""Individual check-up records."""
