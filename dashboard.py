"""Start with `streamlit run dashboard.py`."""

from mai.ui.page_frame import run_dashboard

run_dashboard()
