"""Bytes to cell grid to count table; one module per layout."""
