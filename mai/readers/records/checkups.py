"""Individual check-up records: classified, counted and then discarded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from mai.domain.counts import CountTable, Source
from mai.domain.problems import InputError, Message, Problem
from mai.geo.resolve import Label
from mai.readers import cells
from mai.readers.formats.grid import Grid
from mai.readers.formats.input_file import InputFile, located
from mai.readers.inquiry import Inquiries, Inquiry
from mai.readers.loaded_file import LoadedFile, Progress, no_progress
from mai.readers.records import sheets
from mai.readers.records.batches import Records
from mai.readers.records.counting import Counted, count
from mai.readers.records.criteria import Criteria
from mai.readers.records.fields import Form
from mai.readers.records.repeats import MOST_PEOPLE, SeenPeople
from mai.readers.records.sheet_form import sheet_form
from mai.readers.records.stream import SheetRecords
from mai.readers.records.tables import count_tables
from mai.readers.records.towns import Labels, place, towns_of

_MOST_NAMES = 3


@dataclass
class _Total:
    """Everybody counted so far, over all files."""

    criteria: Criteria
    progress: Progress
    parts: list[tuple[Counted, Labels]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    seen: SeenPeople = field(default_factory=SeenPeople)
    names: list[str] = field(default_factory=list)

    def add(self, records: Records, form: Form, inquiry: Inquiry, notes: Sequence[Message] = ()) -> None:
        counted = count(records, form, self.criteria, self.seen, inquiry, self.progress)
        labels, unplaced = towns_of(counted, inquiry)
        is_numbered = counted.seen.count > self.seen.count and not counted.seen.is_full
        if (
            labels
            and not is_numbered
            and any(its == labels and other.tally.is_same_as(counted.tally) for other, its in self.parts)
        ):
            self.problems.append(
                Problem(Message("records.same_again"), "warning", records.file, records.sheet)
            )
            return
        self.seen = counted.seen
        self.parts.append((counted, labels))
        self.problems += counted.problems + unplaced
        self.problems += [Problem(note, "info", records.file, records.sheet) for note in notes]

    @property
    def people(self) -> int:
        return sum(
            people
            for counted, labels in self.parts
            for area, people in counted.tally.people_by_area().items()
            if area in labels
        )

    def unchecked(self) -> Iterator[Problem]:
        """Where a person listed twice would not have been noticed."""
        groups = [
            group
            for counted, labels in self.parts
            for group in {
                (year, label) for year in counted.tally.years.positions for label in labels.values()
            }
        ]
        if self.seen.is_full:
            yield Problem(Message("records.check_ended", limit=MOST_PEOPLE), "info")
        elif not self.seen.count and len(set(groups)) < len(groups):
            yield Problem(Message("records.added_unchecked", count=len(self.parts)), "warning")


def _unrecognised_header(grid: Grid, inquiry: Inquiry) -> tuple[int, int]:
    """Of a sheet that the user says lists people. A first row that may be a person is never shown."""
    header = sheets.likeliest_header(grid)
    if header is None:
        if any(isinstance(cells.number(cell), float) or cells.date(cell) for cell in grid.head[0]):
            raise InputError(Message("records.no_headings"), row=1)
        return 0, 1
    if sheets.says("summary", sheets.titles(grid, header[0])):
        inquiry.doubt("not-people", Message("records.summary"), grid.sheet)
    return header


def _add_sheets(file: InputFile, total: _Total, inquiry: Inquiry, among_others: bool) -> None:
    grids = file.grids
    headers = {grid: header for grid in grids if (header := inquiry.header(grid) or sheets.find_header(grid))}
    if not headers and file.bundle and among_others:
        total.problems.append(Problem(Message("records.file_skipped"), "warning", file.name))
        return
    total.names.append(file.name)
    headers = headers or {grids[0]: _unrecognised_header(grids[0], inquiry)}
    others = [grid for grid in grids if grid not in headers]
    total.problems += file.skipped_sheets
    total.problems += [
        Problem(Message("records.sheet_skipped"), "info", file.name, grid.sheet) for grid in others
    ]
    texts = (" ".join(map(cells.text, chain([grid.sheet], *grid.head))) for grid in others)
    legends = [text for text in texts if sheets.says("legend", [text])]
    for grid, header in headers.items():
        with located(file.name, grid.sheet):
            if found := sheet_form(grid, header, total.criteria, inquiry, legends):
                form, notes = found
                total.add(SheetRecords(file, grid, sum(header)), form, inquiry, notes)


def _add_xml(files: Sequence[InputFile], total: _Total, inquiries: Inquiries) -> None:
    from mai.readers.records.cda import checkup_form  # lxml is slow to load
    from mai.readers.records.xml_files import XmlRecords

    zips = [file for file in files if not file.name.lower().endswith(".xml") and file.is_zip()]
    loose = [file for file in files if file not in zips]
    form = checkup_form()
    for group in filter(None, [*([file] for file in zips), loose]):
        records = XmlRecords(group)
        total.names.append(records.file)
        with located(records.file):
            total.add(records, form, inquiries.of(records.file))


def _tables(total: _Total, name: str, inquiries: Inquiries) -> list[CountTable]:
    firsts: dict[Label, tuple[str, str, int | None]] = {}
    for counted, labels in total.parts:
        records, first_records = counted.records, counted.tally.areas.first_records
        for area, label in labels.items():
            firsts.setdefault(label, (records.file, records.sheet, records.row(first_records[area])))
    if not firsts:
        return []
    first = next(counted for counted, labels in total.parts if labels)
    with located(name):
        areas, codes, warnings = place(
            list(firsts), first.form.code_heading, inquiries.of(first.records.file)
        )
    total.problems += [Problem(message, "warning", *firsts[label]) for label, message in warnings.items()]
    placed = [
        (counted.tally, {area: areas.positions[codes[label]] for area, label in labels.items()})
        for counted, labels in total.parts
    ]
    invented = any(counted.records.invented for counted, labels in total.parts if labels)
    return count_tables(placed, areas, Source(name, kind="records", invented=invented))


def _nothing_counted(problems: Sequence[Problem], name: str) -> InputError:
    causes = [each for each in problems if each.message.key in ("records.finding", "records.xml_finding")]
    if causes:
        worst = max(causes, key=lambda each: int(str(dict(each.message.values)["count"])))
        return InputError(Message("records.nobody", cause=worst.message), worst.file, worst.sheet, worst.row)
    if any(each.message.key == "records.xml_others" for each in problems):
        return InputError(Message("file.other_format", format="XML"), name)
    return InputError(Message("table.no_rows"), name)


def read_records(
    files: Sequence[InputFile],
    criteria: Criteria,
    progress: Progress = no_progress,
    inquiries: Inquiries | None = None,
) -> LoadedFile:
    """Count the people of all these files together. Nothing of a single person is returned."""
    inquiries = inquiries or Inquiries()
    total, xml = _Total(criteria, progress), []
    for file in files:
        with located(file.name):
            if file.kind == "xml":
                xml.append(file)
            else:
                _add_sheets(file, total, inquiries.of(file.name), among_others=len(files) > 1)
                file.release()
    if xml:
        _add_xml(xml, total, inquiries)
    name = " + ".join(total.names[:_MOST_NAMES] + ["…"] * (len(total.names) > _MOST_NAMES))
    total.problems += [Problem(each.message, each.severity, name) for each in total.unchecked()]
    if not (tables := _tables(total, name, inquiries)):
        raise _nothing_counted(total.problems, name)
    layout = Message(
        "records.layout_name", people=total.people, criteria=Message(f"records.criteria_{criteria.name}")
    )
    return LoadedFile(name, layout, tuple(tables), tuple(total.problems))
