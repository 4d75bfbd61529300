from mai.ui.shell import start_page

t = start_page()
