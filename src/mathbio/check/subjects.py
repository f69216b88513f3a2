"""The equilibrium that a sentence is about, as the K of "K is stable"."""

import re
from dataclasses import replace

from mathbio.check.entries import ListReader, flat
from mathbio.check.labels import arranged
from mathbio.check.question import Question, reader_for, state_labels
from mathbio.check.reading import Entry
from mathbio.check.slips import agrees
from mathbio.check.verdict import Reading, UnreadableError, WrongError
from mathbio.check.which_equilibrium import Place
from mathbio.models.base import Model


def without_subject(text: str, model: Model) -> tuple[list[Entry], str]:
    """The coordinates that a sentence begins by giving, if any, and the rest of it."""
    found = re.fullmatch(r"\s*([^<>≤≥]+?)(?:\s+is\s+|:)(?=\s*[a-z]+\b)(.*)", text, re.DOTALL)
    if not found or re.match(
        r"\s*(less|greater|more|in|at|between|above|below|small|big|larg)", found[2]
    ):
        return [], text
    labels = state_labels(model)
    if re.fullmatch(r"\w+\^?\*", found[1]) and labels.slot(found[1].rstrip("^*")) is not None:
        return [], found[2]
    try:
        typed = flat(ListReader(reader_for(model), labels=labels).read(found[1]))
        return arranged(typed, labels, Reading()), found[2]
    except UnreadableError:  # as in "it is stable"
        return [], text


def require_named(named: list[Entry], question: Question, place: Place) -> None:
    entries = [replace(entry, value=question.valued(entry.value)) for entry in named]
    fits = (agrees(e, true, question.domain) for e, true in zip(entries, place, strict=False))
    if named and not (len(entries) == len(place) and all(fits)):
        raise WrongError(f"That is not the {question.noun} which is asked about.")
