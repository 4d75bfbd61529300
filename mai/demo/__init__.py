"""Seeded, invented data for trying the dashboard. None of it describes a real place."""
