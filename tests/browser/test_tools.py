"""The survey and mortality pages, from a dropped file through its questions to a download."""

from tests.files import as_csv
from tests.tools.survey.surveys import people


def file(name, rows):
    return {"name": name, "mimeType": "text/csv", "buffer": as_csv(rows)}


def test_a_list_of_people_is_asked_about_unseen_then_kept_and_hidden(visit):
    head, *rows = people("○", "")
    listed = [["氏名", *head], *([f"山田{at}郎", *row] for at, row in enumerate(rows))]
    visitor = visit("survey").upload(file("people.csv", listed))
    assert "What does a blank mean?" in visitor.text and "山田" not in visitor.page.content()
    assert "170 patients" in visitor.click("Read it this way").reload().text
    assert b"42.500" in visitor.download("Download CSV")
    visitor.click("Hide counts under 10")
    assert b"Rounded to" in visitor.download("Download CSV") and "170 patients" in visitor.text


def test_deaths_and_population_in_two_files(visit):
    ages = ["40-49", "50-59", "60-69", "70-79"]
    deaths = file("deaths.csv", [["年齢階級", "死亡数"], *zip(ages, (20, 40, 80, 160), strict=True)])
    population = file("population.csv", [["年齢階級", "人口"], *((age, 10_000) for age in ages)])
    assert "doubles with every 10.0 years" in visit("mortality").upload(population, deaths).text
