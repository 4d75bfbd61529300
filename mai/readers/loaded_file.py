"""What came of reading one file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from mai.domain.problems import Message, Problem
from mai.domain.values import Table
from mai.geo.grouping import Grouping
from mai.readers.layout import Layout

if TYPE_CHECKING:
    from mai.geo.boundaries import Boundaries

Progress = Callable[[float], None]  # is told the share that has been read


def no_progress(_share: float) -> None:
    pass


@dataclass(frozen=True, eq=False)
class LoadedFile:
    """The tables found, the layout as understood, and everything skipped or assumed.

    A file that could not be read has nothing but an error.
    """

    file: str
    layout: Message | None = None
    tables: tuple[Table, ...] = ()
    problems: tuple[Problem, ...] = ()
    grouping: Grouping | None = None
    boundaries: Boundaries | None = None
    # A count table's bytes, so that it can be read again with the user's corrections. Never records.
    original: bytes | None = None
    read_as: Layout = field(default_factory=Layout)
    bundle: str = ""  # the zip or folder that it came in

    @property
    def failed(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)

    def renamed(self, file: str) -> LoadedFile:
        if file == self.file:
            return self
        tables = tuple(replace(table, source=replace(table.source, file=file)) for table in self.tables)
        return replace(
            self, file=file, tables=tables, problems=tuple(replace(p, file=file) for p in self.problems)
        )
