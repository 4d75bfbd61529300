"""Everything that one user has loaded, and the analyses made from it."""
