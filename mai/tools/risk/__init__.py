"""Risk measures from 2×2 tables and person-years."""
