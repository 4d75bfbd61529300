"""Deaths and their population, in one file or several."""

from collections.abc import Sequence

from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries
from mai.readers.loaded_file import LoadedFile
from mai.readers.tables.count_table import read_tables
from mai.readers.tables.words import DEATHS


def read_deaths(files: Sequence[InputFile], inquiries: Inquiries | None = None) -> LoadedFile:
    """A table per cause and year, from deaths with a population, rates, or a life table, in any order."""
    inquiries = inquiries or Inquiries()
    return read_tables([(file, inquiries.of(file.name)) for file in files], DEATHS)
