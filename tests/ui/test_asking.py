"""The form that asks about a file, without a browser."""

import gc
import re
import weakref

from streamlit.testing.v1 import AppTest

from mai.readers.answers import answers_file
from mai.readers.formats.input_file import InputFile
from tests.commands.test_answers import with_a_dash
from tests.files import as_csv, as_xlsx, counts_of

HEAD = ["area_code", "age_band", "examinees", "cases"]


def page():
    import streamlit as st

    from mai.ui import file_list, uploads
    from mai.ui.text import PageText

    t = PageText("en")
    if "dropped" in st.session_state:
        uploads.take_files(st.session_state.pop("dropped"), t)
    uploads.show_questions(t)
    if not uploads.checkup_desk().waiting:
        file_list.show_layouts(t)


def dropped(*files):
    app = AppTest.from_function(page, default_timeout=120)
    app.session_state["dropped"] = list(files)
    return app.run()


def labelled(widgets, start):
    return next(each for each in widgets if each.label.startswith(start))


def press(app, label="Read it this way"):
    labelled(app.button, label).click().run()
    assert not app.exception
    return app


def loaded(app):
    return app.session_state["session"].workspace.files


def people(*extra_headings):
    rows = [["33203", 1, 40 + n % 35, 120 + n, *[20 + n] * len(extra_headings)] for n in range(70)]
    return [["area_code", "sex", "age", "sbp", *extra_headings], *rows]


def total(app, item):
    return [
        sum(each)
        for each in zip(*(v for k, v in counts_of(loaded(app)[0]).items() if k[0] == item), strict=True)
    ]


def test_a_clean_file_asks_nothing_and_a_guess_holds_its_file_back():
    clean = as_csv([HEAD, *([33100, band, 900, 120] for band in ("40-59", "60-74"))])
    app = dropped(InputFile("clean.csv", clean), InputFile("dash.csv", with_a_dash()))
    assert [each.file for each in loaded(app)] == ["clean.csv"]
    app.radio[0].set_value("missing")
    assert len(counts_of(loaded(press(app))[1])) == 3


def test_a_file_of_people_is_let_go_once_it_is_settled_or_left_out():
    for button, count in (("Read it this way", 1), ("Leave this file out", 0)):
        file = InputFile("people.csv", as_csv([row[1:] for row in people()]))
        held = weakref.ref(file)
        app = dropped(file)
        del file
        gc.collect()
        assert held()
        app.selectbox[0].set_value("33203").run()
        press(app, button)
        gc.collect()
        assert not held() and [each.original for each in loaded(app)] == [None] * count


def test_a_column_far_to_the_right_can_be_mapped():
    app = dropped(InputFile("wide.csv", as_csv([row[1:] for row in people(*(f"x{n}x" for n in range(150)))])))
    app.selectbox[0].set_value("33203")
    labelled(app.selectbox, "Columns").set_value(140).run()
    labelled(app.selectbox, "EW ").set_value("alt").run()
    labelled(app.selectbox, "Columns").set_value(0).run()
    assert total(press(app), "alt") == [70, 59]


def test_people_under_unknown_headings_are_not_shown_and_can_be_read_as_records():
    rows = people()
    app = dropped(InputFile("odd.csv", as_csv([["ところ", "せい", "とし", "うえ"], *rows[1:]])))
    assert app.error and len(app.dataframe[0].value) == 4
    labelled(app.selectbox, "Kind of file").set_value("records").run()
    for letter, role in zip("ABCD", ("area_code", "sex", "age", "sbp"), strict=True):
        labelled(app.selectbox, f"{letter} ").set_value(role)
    assert total(press(app), "sbp") == [70, 50]

    app.session_state["dropped"] = [
        InputFile("next.csv", as_csv([["ところ", "せい", "とし", "うえ"], *rows[9:]]))
    ]
    assert [each.file for each in loaded(app.run())] == ["odd.csv", "next.csv"]


def tool_page():
    import streamlit as st

    from mai.readers.tables.count_table import read_count_table
    from mai.ui import asking
    from mai.ui.text import PageText

    def read(files, inquiries):
        return read_count_table(files[0], inquiries.of(files[0].name))

    if result := asking.settled_upload("tool", "Drop", read, PageText("en")):
        st.session_state["results"] = [*st.session_state.get("results", []), result]
    asking.how_it_was_read("tool", PageText("en"))


def test_a_tool_gets_each_result_once_settled_by_a_file_of_answers_or_corrected():
    def drop(name, data):
        app.file_uploader[0].set_value((name, data, "text/plain")).run()

    answers = answers_file(
        press(dropped(InputFile("dash.csv", with_a_dash()))).session_state["session"].answers
    )
    app = AppTest.from_function(tool_page, default_timeout=120).run()
    drop("dash.csv", with_a_dash())
    assert "results" not in app.session_state
    drop("answers.json", answers)
    app.toggle[0].set_value(True).run()
    app.radio[0].set_value("missing")
    assert [len(counts_of(each)) for each in press(app).run().session_state["results"]] == [4, 3]


def test_a_correction_that_fails_leaves_the_loaded_file_as_it_was():
    app = press(dropped(InputFile("dash.csv", with_a_dash())))
    [before] = loaded(app)
    labelled(app.selectbox, "C ").set_value("ignore")
    assert press(app).error and loaded(app) == (before,)
    assert not press(app, "Cancel").error and loaded(app) == (before,)


def test_other_heading_rows_are_previewed_but_load_nothing_until_confirmed():
    app = dropped(InputFile("dash.csv", with_a_dash()))
    labelled(app.number_input, "First heading").set_value(2).run()
    assert app.error
    labelled(app.number_input, "First heading").set_value(1).run()
    assert not app.error and not loaded(app) and len(loaded(press(app))) == 1


def test_a_sheet_can_be_left_out_and_taken_back():
    sheets = {
        f"{year}年度": [HEAD, *([33100, band, 900, 120] for band in ("40-59", "60-74"))]
        for year in (2021, 2022)
    }
    app = dropped(InputFile("years.xlsx", as_xlsx(sheets)))
    labelled(app.checkbox, "Leave this sheet").check()
    assert [table.year for table in loaded(press(app))[0].tables] == [2022]
    labelled(app.selectbox, "Sheet").set_value(0).run()
    labelled(app.checkbox, "Leave this sheet").uncheck()
    assert [table.year for table in loaded(press(app))[0].tables] == [2021, 2022]


def test_check_ups_in_xml_without_a_town_wait_together_for_one(shared):
    sample = (shared / "xml" / "invented_checkup.xml").read_text(encoding="utf-8")
    townless = re.sub(r"<addr>.*?</addr>", "", sample, flags=re.DOTALL)
    app = dropped(*(InputFile(f"h{n}.xml", townless.encode()) for n in (1, 2)))
    assert not loaded(app)
    app.selectbox[0].set_value("33203").run()
    [counted] = loaded(press(app))
    assert counted.tables[0].areas.codes == ("33203",) and counted.original is None
