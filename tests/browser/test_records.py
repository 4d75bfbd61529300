"""Choosing the criteria, then loading an insurer's file."""

from tests.readers.records.invented import as_fkac167, invent


def test_an_insurers_file_is_counted_by_the_rules_chosen_once_its_town_is_given(visit):
    visitor = visit("files").click("Criteria for records")
    visitor.select("control_criteria_current", "Guidance limits").select(
        "control_age_at", "At the examination"
    )
    data = as_fkac167(invent(400), insurer="00200014")
    visitor.upload({"name": "FKAC167.csv", "mimeType": "text/csv", "buffer": data})
    visitor.pick(visitor.page.get_by_role("combobox", name="insurer 200014"), "Nagano")
    visitor.click("Read it this way").click("Files and data check")
    assert "under 40; left out" in visitor.text  # by the fiscal year, all of them are 40 or over
    assert "counted by the guidance limits" in visitor.page.get_by_test_id("stDataFrame").last.text_content()
