"""Deaths by age and area."""
