"""A reader's questions, and the other things that it decided, as controls."""

import streamlit as st

from mai.domain.problems import Message
from mai.geo.gazetteer import municipalities, places
from mai.readers.layout import Decision
from mai.ui.text import PageText, escape
from mai.ui.widgets import resend_if_renamed

_MOST_BUTTONS = 8
_BADGES = {"stated": "gray", "guessed": "orange", "answered": "blue"}


def worded(label: Message | str, t: PageText) -> str:
    return t(label) if isinstance(label, Message) else label


def badge(basis: str, t: PageText) -> str:
    return f":{_BADGES[basis]}-badge[{t.md(f'ask.{basis}')}]"


def _towns(t: PageText) -> dict[str, str]:
    def name(code: str) -> str:
        town, prefecture = places()[code], places()[code[:2]]
        english = f" {town.name_en}, {prefecture.name_en}" if t.language == "en" else ""
        return f"{prefecture.name} {town.name}{english} ({code})"

    return {town.code: name(town.code) for town in municipalities()}


def _control(decision: Decision, label: str, key: str, t: PageText) -> str | None:
    names = {value: worded(each, t) for value, each in decision.choices.items()}
    if not names and decision.key.partition("-")[0] == "area":
        names = _towns(t)
    if not names:
        return st.text_input(label, decision.value or "", key=key, width=700).strip() or None
    at = list(names).index(decision.value) if decision.value in names else None
    resend_if_renamed(key, names)
    if decision.asked and len(names) <= _MOST_BUTTONS:
        return st.radio(label, list(names), at, lambda value: escape(names[value]), key=key, width="stretch")
    width = 700 if decision.asked else 300
    return st.selectbox(
        label, list(names), at, names.__getitem__, key=key, placeholder=t("ask.pick"), width=width
    )


def ask(question: Decision, place: str, key: str, t: PageText) -> str | None:
    """The guess is already chosen; a question without a safe default starts empty."""
    label = f"**{t.md(question.text)}**" + (f" :gray[{escape(place)}]" if place else "")
    return _control(question, label, key, t)


def correct(decision: Decision, key: str, t: PageText) -> str | None:
    """Show what was decided without asking. Gives another value only if the user picks one."""
    label = f"{t.md(decision.text)} {badge(decision.basis, t)}"
    if not decision.choices:
        st.markdown(f":small[{label}]  \n{escape(decision.value or '')}", width=300)
        return None
    chosen = _control(decision, label, key, t)
    return None if chosen == decision.value else chosen
