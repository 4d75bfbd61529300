from mai.ui.state import Session
from mai.workspace.store import Workspace
from tests.files import as_xlsx, ndb_body, ndb_rows, read
from tests.ui.running import run_page


def opened(loaded):
    return run_page("overview", Session(Workspace((loaded,))))


def counts(app):
    assert not app.exception
    session = app.session_state["session"]
    return session.workspace.counts(session.choice)


def test_the_cutoff_follows_the_set_until_she_chooses_her_own():
    app = opened(read(as_xlsx(ndb_rows(ndb_body([["北海道"], ["青森県"]])))))

    def with_set(name):
        app.session_state["control_cutoff_set"] = name
        return counts(app.run()).cutoff, app.selectbox("control_cutoff_ggt").value

    assert with_set("referral") == (">=101", ">=101")
    assert with_set("guidance") == (">=51", ">=51")
    app.selectbox("control_cutoff_ggt").set_value("<=50").run()
    assert with_set("referral") == ("<=50", "<=50")


def test_former_towns_are_added_until_she_switches_that_off():
    rows = [[code, band, 200, 30] for code in ("11204", "11205", "11201") for band in ("40-59", "60-74")]
    app = opened(read([["area_code", "age_band", "examinees", "cases"], *rows]))
    assert counts(app).areas.codes == ("11100", "11201")
    app.toggle("control_current_areas").set_value(False).run()
    assert counts(app).areas.names == ("浦和市", "大宮市", "川越市")
