"""The one choice of method, the comparison within a prefecture, and leaving an area out."""

from dataclasses import replace

import numpy as np

from mai.demo.checkups import survey
from mai.domain.areas import Areas
from mai.methods.analysis import Settings
from mai.readers.loaded_file import LoadedFile
from tests.methods.test_doubts import nation
from tests.ui.test_pages import checked, opened, shown


def settings(app):
    return app.session_state["session"].choice.settings


def test_the_method_is_one_choice_and_a_line_says_what_the_other_would_change():
    app = opened("profile", loaded=survey().loaded)
    workspace, choice = app.session_state["session"].workspace, app.session_state["session"].choice
    own, other = (
        workspace.analysis(replace(choice, settings=each)) for each in (Settings(), Settings().as_adjusted())
    )
    dropped, added = (
        np.sum((a.columns["group"] != "") & (a.columns["group"] != b.columns["group"]))
        for a, b in ((own, other), (other, own))
    )
    rescued = other.assessed.sum() - own.assessed.sum()
    assert settings(app) == Settings() and dropped and rescued
    assert not added and f"would drop {dropped} flags. It can assess {rescued} more" in shown(app)
    checked(app.segmented_control("control_method").set_value("adjusted").run())
    assert settings(app) == Settings(rule="size-aware", standardise_sex=True, pool_years=3)
    assert "FY2020–FY2022 pooled · Both sexes, standardised" in shown(app)
    app.session_state["more_settings"] = True
    app.run().toggle("control_rule").set_value(False)
    app.session_state["more_settings"] = True
    assert checked(app.run()).session_state["control_method"] == "custom" and settings(app).pool_years == 3


def test_the_focus_is_judged_against_all_and_comparing_within_says_when_it_cannot_flag():
    table = nation(2021)
    codes = table.areas.codes
    table = replace(table, areas=Areas("other", codes, table.areas.names, ("39",) * 4 + ("01",) * 26))
    app = opened("overview", loaded=LoadedFile("a", tables=(table,)), focus="39", more_settings=True)
    assert "Of Kochi’s 4 areas: 1 HL" in shown(app)
    app.toggle("control_within").set_value(True)
    app.session_state["more_settings"] = True
    text = shown(checked(app.run()))
    assert "none of Kochi’s 4 areas can be flagged" in text and "no all-clear" in text


def test_one_click_leaves_out_implausible_data():
    table = nation(2021)
    table.cases[5, :, 4] = 18_000
    app = opened("overview", loaded=LoadedFile("a", tables=(table,)))
    assert "The data of Area 5 looks wrong" in shown(app)
    text = shown(checked(app.button("leave_out").click().run()))
    assert settings(app).exclude == ("A0005",) and "looks wrong" not in text
