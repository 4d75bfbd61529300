"""Small surveys, and ways to read them."""

from mai.readers.answers import Answers
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries
from mai.tools.survey.data.survey import prepare
from mai.tools.survey.reading.files import read_survey
from mai.tools.survey.reading.sheets import NamedColumns
from tests.files import as_csv

COUNTS = [
    ["性別", "年齢階級", "人口", "参加者数", "患者数"],
    ["男", "65-69", 100, 10, 2],
    ["男", "70-74", 300, 20, 10],
]


def people(yes="あり", no="なし", heading="診断"):
    """The same survey as COUNTS, one row a person."""
    rows = [[*row[:3], yes if at < row[4] else no] for row in COUNTS[1:] for at in range(row[3])]
    return [["性別", "年齢階級", "人口", heading], *rows]


def read(*contents, answers=None, **named):
    """The counts, and the keys of the questions left open."""
    inquiries = Inquiries(Answers(answers or {}))
    files = [
        InputFile(f"s{at}", each if isinstance(each, bytes) else as_csv(each))
        for at, each in enumerate(contents)
    ]
    counts = read_survey(files, inquiries, NamedColumns(**named))
    return counts, [question.key for layout in inquiries.layouts.values() for question in layout.questions]


def survey_of(*contents, remedy=None, **options):
    return prepare(read(*contents, **options)[0], remedy=remedy)


def total_of(survey):
    result = survey.sample.total(survey.everyone)
    return result.value, result.se
