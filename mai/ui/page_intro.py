"""What a page says of itself: its title and purpose, and while it is empty, what it will give."""

from functools import cache
from html import escape
from pathlib import Path

import streamlit as st

from mai.ui.text import PageText


def page_heading(name: str, t: PageText) -> None:
    title, purpose = escape(t(f"nav.{name}")), escape(t(f"nav.{name}_purpose"))
    st.html(f'<div class="page-heading"><h1>{title}</h1><p>{purpose}</p></div>')


@cache
def _sketch(name: str) -> str:
    return (Path(__file__).parent / "sketches" / f"{name}.svg").read_text(encoding="utf-8")


def empty_page(name: str, t: PageText) -> None:
    """A sketch of the page's result and what it tells. The caller goes on to ask for the data."""
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", border=True):
        st.image(_sketch(name), width=270)
        points = "\n".join(f"- {line}" for line in t.md(f"nav.{name}_gives").split("  \n"))
        st.markdown(f"**{t.md('nav.gives')}**\n{points}", width="stretch")
