"""Recognise the labels in an answer, and put its values in the order of the question's."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from mathbio.check.reading import Entry, left_side
from mathbio.check.verdict import Reading, UnreadableError
from mathbio.text import names
from mathbio.text.grammar import FUNCTIONS
from mathbio.text.vocabulary import Vocabulary

_WORD = r"[^\W\d]\w*"
_SHAPE = re.compile(
    rf"(?:\d-|[|∂∇·]*){_WORD}(?:(?<=_)[-+∞]|(?<=_1)/2"
    rf"|[ '.|/∂*\u2062]+|-?{_WORD}|(?<= )\d+\b|\([^=]*\)|\[[^=]*\])*+"
)
# With one of these, what follows is not simply the value of the thing labelled.
_MEANINGFUL = re.compile(
    r"(?i)n't\b|\b(?:not|no|never|n?either|nor|maybe|perhaps|probably|twice|double|half(?!.?life)"
    r"|negative|times|inverse|reciprocal|less|more|than|over|under|above|below|within|if|unless"
    r"|square of|or|but|wrong|false|at least|at most|(?:thousand|[mb]illion|hundred|dozen)s?"
    rf"|{'|'.join(sorted(FUNCTIONS - {'min', 'max'}))})\b"
)
_QUALIFIERS = "max|min|opt|crit|eq|ss|star|bar|hat"


@dataclass(frozen=True)
class Labels:
    """The labels of a question's values. Each value may go by several.

    With `numbered`, as for a list of points, u1 and u_2 are both the label u. With
    `of_states`, x(t) is the label x, and x(0) is not.
    """

    slots: Sequence[Sequence[str]] = ()
    numbered: bool = False
    of_states: bool = False

    def __bool__(self) -> bool:
        return any(not is_bound(alias) for aliases in self.slots for alias in aliases)

    def __str__(self) -> str:
        return names.listed(aliases[0] for aliases in self.slots if aliases)

    def names_exactly(self, label: str) -> bool:
        spellings = (_spelling(alias).lower() for aliases in self.slots for alias in aliases)
        return _spelling(label).lower() in spellings

    def slot(self, label: str) -> int | None:
        """The one value that the label names, by the closest reading that names any."""
        whole = _spelling(label)
        bare = _spelling(re.sub(r"(?<=[\w'])\s*[(\[].*[)\]]$", "", label))
        head = re.sub(rf"(?<=\w)(_[^\W\d]\w*|_[-+∞]|{_QUALIFIERS})$", "", _unstarred(label))
        if self.of_states and _has_argument(label):
            return None
        rate = whole.endswith("'") or bare.endswith("'")
        readings: list[Collection[str]] = [[whole], [] if whole.endswith("'") else [bare]]
        if not (rate or is_bound(label)):
            readings += [[_spelling(head)], _phrases(label)]
            readings += [[re.sub(r"(?<=\D)\d$", "", bare)]] * self.numbered
        for fold in (str, str.lower):
            for spellings in readings:
                found = [
                    index
                    for index, aliases in enumerate(self.slots)
                    if {fold(_spelling(alias)) for alias in aliases} & set(map(fold, spellings))
                ]
                if found:
                    return found[0] if len(found) == 1 else None
        return None


def is_bound(label: str) -> bool:
    """Whether it is a label such as "S >", by which a threshold may be given as an inequality."""
    return label.endswith(("<", ">"))


def _has_argument(label: str) -> bool:
    """Whether it is taken at a particular place, as f(3) is and f(x) is not."""
    general = left_side(_unstarred(label)) or re.search(r"[(\[]\s*(?:[^\W\d]+|∞)\s*[)\]]$", label)
    return bool(re.search(r"\w\W*[(\[].*[)\]]$", label)) and not general


def _unstarred(label: str) -> str:
    return re.sub("[*\u2062]", "", label).strip()


def _spelling(label: str) -> str:
    """One spelling for k_1 and k₁, and one for N', dN/dt and N[t+1]."""
    if side := left_side(_unstarred(label)):
        return side.state.replace("_", "") + "'"
    return re.sub(
        r"[\s_]|(?<=[^\W\d])\.|(?<=\w)-(?=[^\W\d])", "", names.canonical(_unstarred(label))
    )


def _phrases(label: str) -> list[str]:
    """Each word of a label, and each pair of words. In "highest at x", only x names the value."""
    words = re.split(r"[\s_]+", re.sub(r".*\bat (?=\w\W*$)", "", label))
    words = [word for word in words[:-1] if word != "a"] + words[-1:]
    runs = [*words, *map("".join, pairwise(words))]
    return list(map(_spelling, runs)) if len(re.split(r"[\s_]+", label)) > 1 else []


def is_label(text: str, vocabulary: Vocabulary, labels: Labels, values: Collection[str]) -> bool:
    """Whether what stands before = names a value, and is not itself one.

    `values` are the names, such as a model's parameters, that never serve as labels.
    """
    text = text.replace("\u2062", "")
    if (
        left_side(text)
        or (" - " in text and labels.names_exactly(text))
        or (vocabulary.others == "verbatim" and re.fullmatch(_WORD, text))
    ):
        return text != "pi"
    outside = re.sub(r"[(\[].*[)\]]", "", text)
    words = re.findall(_WORD, outside)
    # A word of the question's own labels, such as the half of "half doses", has no other meaning.
    own = {word for aliases in labels.slots for word in " ".join(aliases).lower().split()}
    foreign = " ".join(word for word in outside.split() if word.lower() not in own)
    if _MEANINGFUL.search(foreign) or not _SHAPE.fullmatch(text):
        return False
    simple = re.fullmatch(rf"{_WORD}\W*?(?:[(\[]\s*(?:\w+|∞)\s*[)\]])?\W*", text)
    if simple and labels.slot(text) is not None:
        return True
    if text[0].isdigit() and len(words[0]) < 3:  # 2-cycle is a label, and 2-r is not
        return False
    if not all(map(vocabulary.knows, words)) or "'" in text:
        return True
    name = vocabulary.find(words[0])
    return bool(simple and name and name not in values) or words[0] in ("min", "max")


def arranged(entries: Sequence[Entry], labels: Labels, reading: Reading) -> list[Entry]:
    """The entries in the question's order: by label if they have one, and otherwise by position."""
    if not labels and not any(map(is_bound, (n for entry in entries for n in entry.labels))):
        return list(entries)
    placed: dict[int, Entry] = {}
    for entry in entries:
        slots = {label: labels.slot(label) for label in entry.labels}
        if slots and set(slots.values()) == {None}:
            raise UnreadableError(
                f"The label {entry.labels[0][:30]} is not one of this question's. Use {labels}, "
                "or give the values in that order with no labels."
            )
        partly = [n for n in slots if _has_argument(n) and not labels.names_exactly(n)]
        note_unmarked([n for n, slot in slots.items() if slot is None or n in partly], reading)
        for slot in {slot for slot in slots.values() if slot is not None}:  # u = v = 1 gives two
            if slot in placed:
                raise UnreadableError(f"{labels.slots[slot][0]} is given twice.")
            placed[slot] = replace(entry, labels=(labels.slots[slot][0],))
    bare = [entry for entry in entries if not entry.labels]
    for slot in range(len(labels.slots)):
        if slot not in placed and bare:
            placed[slot] = bare.pop(0)
    return [placed[slot] for slot in sorted(placed)] + bare


def note_position(entries: Sequence[Entry], reading: Reading) -> None:
    """Say what became of labels where the question has none."""
    labels = [label for entry in entries for label in entry.labels if not is_bound(label)]
    if labels and len(entries) > 1:
        reading.notes.append(
            "The labels are not marked: the values were read by position, in order."
        )
    else:
        note_unmarked(labels, reading)


def note_unmarked(labels: Iterable[str], reading: Reading) -> None:
    if shown := list(dict.fromkeys(label.replace("\u2062", "")[:30] for label in labels))[:4]:
        subject = "labels {} are" if len(shown) > 1 else "label {} is"
        reading.notes.append(f"The {subject.format(names.listed(shown))} not marked.")


def label_lead(label: str) -> str:
    link = label[-1] if is_bound(label) else r"{:}\ " if re.search("=|^[0-9]", label) else "="
    return f"{label_latex(label)} {link} "


def label_latex(label: str) -> str:
    """A label typeset. Only letters, digits and a few harmless signs get through."""

    def shown(found: re.Match[str]) -> str:
        if found[0].isspace():
            return r"\ "
        if signed := re.fullmatch(r"(\w+)_([-+])", found[0]):
            return f"{{{names.latex(names.canonical(signed[1]))}}}_{{{signed[2]}}}"
        name = names.canonical(found[0]).strip("_")
        return names.latex(name) if name[:1].isalpha() else name.replace("*", "{}^{*}")

    return "".join(
        map(
            shown,
            re.finditer(rf"{_WORD}(?<=_)[-+]|{_WORD}|[\d'()\[\]/|+\-.,=]|\*(?![*'])|\s+", label),
        )
    )
