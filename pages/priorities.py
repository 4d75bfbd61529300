"""Where to look first, for what, and in whom."""

from mai.ui.controls import choose_analysis
from mai.ui.page_frame import start_page
from mai.ui.page_intro import page_heading
from mai.ui.priorities import show_priorities
from mai.ui.uploads import show_errors

t = start_page()
page_heading("priorities", t)
workspace, choice = choose_analysis(t, one_item=False)
show_errors(t)
show_priorities(workspace, choice, t)
