"""Which areas are HL and HU: the answer, the map and the distribution, all on the first screen."""

from mai.ui.controls import require_tables
from mai.ui.overview import prepare_page, show_overview
from mai.ui.page_frame import start_page
from mai.ui.page_intro import page_heading
from mai.ui.uploads import data_check_bar

t = start_page()
page_heading("overview", t)
require_tables(t)
prepare_page(t)
data_check_bar(t)
show_overview(t)
