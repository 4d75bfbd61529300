"""Questions about files, mapping their columns, and using the answers again."""

from tests.browser.driver import file
from tests.commands.test_answers import unfamiliar, with_a_dash
from tests.files import JA, as_csv

READ = "Read it this way"


def give_role(visitor, column, role):
    visitor.pick(visitor.page.get_by_role("combobox", name=column), role)


def loaded_files(visitor):
    """The rows of the Data page's list."""
    visitor.go("Data").click("Files and data check")
    return visitor.page.get_by_test_id("stDataFrame").last.locator("tbody tr").all_text_contents()


def test_a_guess_is_asked_about_before_any_result_and_can_be_corrected_later(visit):
    visitor = visit().upload(file("dash.csv", with_a_dash()))
    assert "Needs your answer" in visitor.text and "Tsuyama" not in visitor.text
    visitor.click(READ)
    assert "Needs your answer" not in visitor.text and "Tsuyama" in visitor.text

    visitor.go("Data").click("How files were read")
    visitor.page.get_by_test_id("stRadio").get_by_text("Hidden").click()
    visitor.settle().click(READ)
    assert b'"hidden"' in visitor.download("Download the answers")


def test_a_long_forms_buttons_stay_in_sight(visit):
    visitor = visit(height=420).upload(file("dash.csv", with_a_dash()))
    button = visitor.page.get_by_role("button", name=READ).bounding_box()
    assert 0 < button["y"] < 420 - button["height"]


def test_a_waiting_files_answers_change_language_with_the_page(visit):
    visitor = visit().upload(file("dash.csv", with_a_dash()))
    visitor.page.get_by_test_id("stRadio").get_by_text("Hidden").click()
    visitor.settle().click("日本語").click(JA("ask.corrections"))
    boxes = visitor.page.get_by_role("combobox").evaluate_all("boxes => boxes.map((box) => box.value)")
    assert JA("ask.kind_counts") in boxes
    assert b'"hidden"' in visitor.click(JA("ask.read")).click("English").go("Data").click(
        "How files were read"
    ).download("Download the answers")


def test_columns_are_mapped_once_for_every_years_file_and_for_another_visitor(visit):
    visitor = visit("files").upload(file("r3.csv", unfamiliar(3, 100)), file("r4.csv", unfamiliar(4, 120)))
    assert "A needed column was not found" in visitor.text and "1 more to follow" in visitor.text
    for column, role in (("A 場所", "Area code"), ("C 来た人", "Examinees"), ("D ひっかかった人", "Cases")):
        give_role(visitor, column, role)
    visitor.click(READ).upload(file("r5.csv", unfamiliar(5, 150)))
    assert "Needs your answer" not in visitor.text
    assert [f"FY{2021 + at}" in row for at, row in enumerate(loaded_files(visitor))] == [True] * 3
    answers = visitor.click("How files were read").download("Download the answers")

    other = visit("files").upload(file("r6.csv", unfamiliar(6, 150)))
    assert "Needs your answer" in other.text
    other.upload(file("answers.json", answers))
    assert "Needs your answer" not in other.text and "FY2024" in loaded_files(other)[0]


def test_records_are_asked_about_and_mapped_without_sending_a_person_to_the_browser(visit):
    people = [[f"架空{n}郎", 9876543200 + n, "男女"[n % 2], 40 + n % 35, 120 + n, 20 + n] for n in range(70)]
    records = file(
        "people.csv", as_csv([["氏名", "個人番号", "性別", "年齢", "収縮期血圧", "検査甲"], *people])
    )
    visitor, sent = visit(), []
    visitor.page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: sent.append(frame)))
    visitor.open("files").upload(records)
    assert "No row is shown" in visitor.text and visitor.page.get_by_role("button", name=READ).is_disabled()
    visitor.pick(visitor.page.get_by_role("combobox").first, "津山市")
    assert "Systolic" in loaded_files(visitor.click(READ))[0]

    # The file is gone by now, so a correction needs it again.
    visitor.click("How files were read")
    assert not visitor.page.get_by_role("button", name=READ).count()
    give_role(visitor, "F 検査甲", "ALT")
    visitor.page.locator("input[type=file]").last.set_input_files([records])
    [row] = loaded_files(visitor.settle().settle())
    assert "Systolic" in row and "ALT" in row
    everything = b"".join(sent)
    assert "検査甲".encode() in everything
    assert "0郎".encode() not in everything and b"98765432" not in everything
