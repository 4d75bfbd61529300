"""The visitor's language, and the one place where text is made safe for Streamlit's Markdown."""

import re

import streamlit as st

from mai.domain.problems import Message, Value
from mai.text import Translator, language_of

_MARKUP = re.compile(r"[\\`*_~\[\]<>#|$&]|^[-+=]|(?<=\d)[.)](?=\s)", re.MULTILINE)
# Links, :emoji: and arrows are found after escapes are undone, so an invisible joiner breaks them up.
_SHORTHAND = re.compile(r":(?=\S)|(?<=www)\.|@|-(?=[->])|[<>~](?=[-=])", re.IGNORECASE)


def escape(text: str) -> str:
    """Text that Markdown shows as it is."""
    text = _SHORTHAND.sub(lambda match: f"\u2060{match[0]}\u2060", text)
    return _MARKUP.sub(lambda match: f"\\{match[0]}", text).replace("\n", "  \n")


class PageText(Translator):
    """Use `t.md` for labels, alerts and radio options; `t` for selectbox options, tables and charts."""

    def md(self, key: str | Message, /, **values: Value) -> str:
        return escape(self(key, **values))


def page_text() -> PageText:
    return PageText(st.session_state.setdefault("language", language_of(st.context.locale)))
