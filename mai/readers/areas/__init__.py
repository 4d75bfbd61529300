"""The user's own groupings and boundaries."""
