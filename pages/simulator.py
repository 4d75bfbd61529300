"""What the MAI can and cannot tell, shown on a population whose true onset age is known."""

from mai.tools.simulator.page.results import show_simulator
from mai.ui.page_frame import start_page
from mai.ui.page_intro import page_heading

t = start_page()
page_heading("simulator", t)
show_simulator(t)
