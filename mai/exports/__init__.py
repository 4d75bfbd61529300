"""Results as CSV, xlsx and HTML."""
