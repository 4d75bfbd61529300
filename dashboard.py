"""Start with `streamlit run dashboard.py`."""

from mai.ui.shell import run_dashboard

run_dashboard()
