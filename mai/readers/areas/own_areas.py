"""The user's own areas: a grouping table, or a boundary file."""

from mai.readers.areas.boundaries import read_boundaries
from mai.readers.areas.grouping import is_grouping, read_grouping

__all__ = ["is_grouping", "read_boundaries", "read_grouping"]
