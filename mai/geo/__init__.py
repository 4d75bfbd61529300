"""Area codes, names and boundaries."""
