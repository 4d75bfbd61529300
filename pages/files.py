"""The loaded files: adding, checking, correcting, removing and saving them."""

from mai.ui import file_list
from mai.ui.criteria_editor import show_criteria
from mai.ui.page_frame import start_page
from mai.ui.page_intro import page_heading
from mai.ui.uploads import demo_and_template, drop_zone
from mai.ui.widgets import open_tab

t = start_page()
page_heading("files", t)
file_list.save_button(t)
drop_zone(t)
tabs = ("check", "columns", "records", "areas")
tab = open_tab({name: t(f"files.tab_{name}") for name in tabs}, "files_tab")
if tab == "check":
    file_list.show_files(t)
    demo_and_template(t)
elif tab == "columns":
    file_list.show_layouts(t)
elif tab == "records":
    show_criteria(t)
else:
    file_list.show_own_areas_help(t)
