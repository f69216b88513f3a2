"""Tell a unit after a value from a word that changes the value."""

import re
import unicodedata

from mathbio.text.vocabulary import Vocabulary

_WORDS = """
    second sec minute min hour hr day week wk month year yr generation gen step season cycle time
    fold gram kilogram tonne ton litre liter metre meter mole mol molar micromolar nanomolar
    millimolar degree radian rad unit percent cent hectare square sq cubic per host cell molecule
    individual adult animal capita count fish deer sheep lynx prey people mice larvae pupae
    bacteria offspring young moth parasitoid beetle predator
"""
_SYMBOLS = r"[mµμunpkd]?(?:[gLlM]|mol)|[mµμunkc]m|m?s|[hdyx]|ha|Hz|°C?"
# A plural noun is taken for a thing counted, unless it is one of these.
_NOT_UNITS = r"""
    \w*(?:ths|ss|us|wards|illions|thousands|hundreds)|tens|dozens|scores|halves|thirds|quarters
    |pairs|couples|lakhs|crores|squares|cubes|roots|logs|doubles|always|perhaps|sometimes|equals
    |ones|twos|tops|thereabouts|\w*creases|fails|holds|does|this
"""
# Alone, these are as likely to mean a million or a thousand.
_MULTIPLIERS = ("m", "M", "k", "K")
# Units that can be mistaken for each other, with their other spellings after a colon.
_MEASURES = (
    "millisecond:ms second:sec:s minute:min hour:hr:h day:d week:wk month year:yr:y decade",
    "mm:millimetre cm:centimetre m:metre km:kilometre μm",
    "μg mg:milligram g:gram kg:kilogram tonne",
    "nM:nanomolar μM:uM:micromolar mM:millimolar M:molar",
)
_SIZES = {
    spelling: (measure, unit.partition(":")[0])
    for measure, units in enumerate(_MEASURES)
    for unit in units.split()
    for spelling in unit.split(":")
}
_COUNTS = {"one": 1, "two": 2, "three": 3}
_PARTS = {"half": 2, "third": 3, "quarter": 4, "fifth": 5}
_LOWERED = str.maketrans({"⁻": "^-", "¹": "1", "²": "^2", "³": "^3"})
_PIECE = re.compile(r"\s*(?:(?P<word>[^\W\d_⁰¹²³]+|%|°C?)(?:\^\(?-?\d\)?|⁻?[¹²³])?|[-/·])")


def without_unit(text: str, vocabulary: Vocabulary) -> tuple[str, str]:
    """The text before a unit at its end, and that unit, if there is one.

    >>> without_unit("0.3 per µM per min", Vocabulary([]))
    ('0.3', 'per µM per min')
    """
    for start in re.finditer(r"(?<=[\w)\]|])(?:\s+|(?=[%°/])|(?<=\d)(?=-?[^\W\d]))", text):
        unit = text[start.end() :].strip()
        if re.fullmatch(r"\d[A-Z]", text[start.start() - 1 :]):  # 2L is twice L
            continue
        if is_unit(re.sub(r"^\((.*)\)$", r"\1", unit), vocabulary):
            return text[: start.start()], unit
    return text, ""


def is_unit(text: str, vocabulary: Vocabulary) -> bool:
    words, position = [], 0
    text = re.sub(r"(?<=[a-z]{2}) an? (?=[a-z]{3})", " per ", text)  # tonnes a year
    while position < len(text) and (piece := _PIECE.match(text, position)):
        words += [piece["word"]] if piece["word"] else []
        position = piece.end()
    if position < len(text) or not words or text in _MULTIPLIERS or text[-1] in "-/·":
        return False
    if text.startswith("-") and words != ["fold"]:
        return False
    return words[-1] not in ("per", "square") and all(_names_a_unit(w, vocabulary) for w in words)


def _names_a_unit(word: str, vocabulary: Vocabulary) -> bool:
    if vocabulary.knows(word) and word != "min":
        return False
    # Where formulas are allowed, a letter or two may be a name that the student has brought in.
    if word == "%" or (vocabulary.only_numbers and re.fullmatch(f"{_SYMBOLS}|m", word)):
        return True
    word = word.lower()
    plural = re.fullmatch("[a-z]{3,}s", word) and not re.fullmatch(_NOT_UNITS, word, re.VERBOSE)
    return bool(plural) or word.removesuffix("s") in _WORDS.split()


def in_figures(text: str) -> str:
    """Numbers in words, as in "one third of K" or "twice as large", put into figures."""

    def fraction(found: re.Match[str]) -> str:
        above = _COUNTS.get((found[1] or "one").strip(" -"), 1)
        return f"({above}/{_PARTS[found[2]]}) "

    text = re.sub(r" (?:as (?:large|long|much|big|great)|(?<=times )(?:larger|greater))$", "", text)
    pattern = rf"^((?:a|{'|'.join(_COUNTS)})[- ])?({'|'.join(_PARTS)})s?\b(?: of\b)?"
    return re.sub(r"^twice\b", "2 ", re.sub(pattern, fraction, text)).strip()


def unit_latex(unit: str) -> str:
    pieces = re.findall(
        r"\^\(?-?\d\)?|[^\W\d]+|[%/ °]", unit.translate(_LOWERED).replace("^-^", "^-")
    )
    looks = {"°": r"{}^\circ", "%": r"\%", "/": "/", " ": r"\ "}
    shown = (
        looks.get(p) or (f"^{{{p.strip('^()')}}}" if p[0] == "^" else rf"\text{{{p}}}")
        for p in pieces
    )
    return r"\ " * bool(pieces) + "".join(shown)


def conflicts(typed: str, wanted: str) -> bool:
    """Whether two units measure one thing in different sizes, or one is the other upside down."""
    one, other = _factors(typed), _factors(wanted)
    measures = [{_SIZES[name][0] for name, _ in unit if name in _SIZES} for unit in (one, other)]
    differing = {_SIZES[name][0] for name, _ in one ^ other if name in _SIZES}
    inverted = bool(one) and one == {(name, not below) for name, below in other}
    return inverted or bool(measures[0] & measures[1] & differing)


def _factors(unit: str) -> set[tuple[str, bool]]:
    """Each word of a unit in its standard spelling, and whether it is a divisor."""
    found = set()
    text = unicodedata.normalize("NFKC", unit.replace("⁻", "^-").replace("per ", "/"))
    for slash, word, minus in re.findall(r"(/?)\s*([^\W\d]+)(\^\(?-)?", text):
        word = word if word in _SIZES else word.lower().removesuffix("s")
        found.add((_SIZES[word][1] if word in _SIZES else word, bool(slash or minus)))
    return found


def is_percentage(unit: str) -> bool:
    return unit.lower().replace(" ", "") in ("%", "percent")
