"""How large a file may be. Each limit is checked before the memory that it guards is taken."""

from mai.domain.problems import InputError, Message

MEGABYTE = 1024**2
FILE_BYTES = 500 * MEGABYTE
UNPACKED_BYTES = 2000 * MEGABYTE
COLUMNS = 2_000
WORKBOOK_CELLS = 60_000_000  # rows × columns, over all sheets
TABLE_ROWS = 2_000_000  # of a table held whole; records in CSV or Parquet are streamed, and have no limit
TABLE_CELLS = 20_000_000
COUNTS = 20_000_000  # items × years × areas × sexes × age bands
AREAS = 50_000
BUNDLE_FILES = 10_000  # in a zip or folder, XML aside
BUNDLE_DEPTH = 4  # zips inside zips
BOUNDARY_BYTES = 200 * MEGABYTE


def check(what: str, amount: int, limit: int) -> None:
    """Refuse an amount of "bytes", "unpacked", "rows", "columns", "cells", "counts" or "areas"."""
    if amount > limit:
        shown = limit // MEGABYTE if what in ("bytes", "unpacked") else limit
        raise InputError(Message(f"file.limit_{what}", limit=shown))
