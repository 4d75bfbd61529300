"""Reading a table with the user's answers, and seeing what was asked."""

from mai.readers.answers import Answers
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries
from mai.readers.tables.deaths import read_deaths
from tests.files import as_csv, read


def inquiries_with(answers):
    return Inquiries(Answers({key.replace("_", "-"): value for key, value in answers.items()}))


def answering(data, **answers):
    return read(data, inquiries=inquiries_with(answers))


def asked(loaded):
    """{key: default} for each open question."""
    return {question.key: question.value for question in loaded.read_as.questions}


def deaths_from(*files, **answers):
    """What was read, and {key: default} for each open question."""
    inquiries = inquiries_with(answers)
    given = [InputFile(f"file{n}", f if isinstance(f, bytes) else as_csv(f)) for n, f in enumerate(files)]
    loaded = read_deaths(given, inquiries)
    return loaded, {q.key: q.value for layout in inquiries.layouts.values() for q in layout.questions}
