"""Read a description of an equilibrium, as the set of things that it asserts."""

import re

from mathbio.check.verdict import UnreadableError

# In order, since each phrase is taken out of the text once it has been found.
_PHRASES = {
    "semi-stable": r"(semi|half)[- ]?stable",
    "non-hyperbolic": r"(non|not)[- ]?hyperbolic|inconclusive|singular",
    "hyperbolic": r"hyperbolic",
    "centre": r"(neutral(ly)?( stable)? )?cent(re|er)|neutral(ly)?( stable)?",
    "superstable": r"super[- ]?stable",
    "unstable": (
        r"un-?stable|not stable|grow(s|ing)?|diverg\w+|increasing amplitude"
        r"|out(wards?)?|away|threshold"
    ),
    "source": r"source|repell\w+|repels",
    "stable": (
        r"(asymptotically )?stable|sink|attract\w+|damped|decay(s|ing)?|converg\w+"
        r"|approach(es|ed|ing)?|inwards?|shrinking|fading|dying|returns? to it"
    ),
    "monotone": r"monoton\w+|(non[- ]?|not |no |without )oscillat\w+",
    "oscillatory": r"oscillat\w+|alternat\w+",
    "degenerate": r"degenerate|improper",
    "star": r"star",
    "node": r"node|nodal",
    "spiral": r"spiral(s|ling|ing)?|focus",
    "saddle": r"saddle",
}
_FILLERS = (
    r"a|an|the|and|but|with|it|it's|its|this|is|has|always|point|linear(ly)?|locally|fixed|steady"
    r"|state|equilibrium|so|hence|therefore|i\.?e|orbits?|behaviou?r|type|that|which|origin|nearby|solutions"
)
_IMPLIED = {
    "saddle": {"unstable"},
    "source": {"unstable"},
    "superstable": {"stable"},
    "centre": {"non-hyperbolic"},
    "semi-stable": {"non-hyperbolic"},
    "star": {"node"},
}
_OFFERED = (
    "centre, monotone, node, non-hyperbolic, oscillatory, saddle, semi-stable, spiral, stable"
)


def asserted(text: str) -> set[str]:
    """Everything that the words say. A word that is not understood is never passed over."""
    rest = " ".join(re.sub("[–‐‑]", "-", text.lower()).replace("’", "'").split())
    rest, found = re.sub(r"\\text|\\mathrm|\$", "", rest), set()
    for feature, pattern in _PHRASES.items():
        rest, times = re.subn(rf"\b({pattern})\b", " ", rest)
        found |= {feature} if times else set()
    rest = re.sub(rf"\b({_FILLERS})(?![\w'])", " ", rest)
    if not found or re.search(r"""[^\s,;:.()"'“”{}!&+-]""", rest):
        unknown = re.search(r"[^\W\d]+|[/?]", rest)
        cause = f"The word {unknown[0][:30]} cannot be marked. " if unknown else ""
        cause = "Give one description. " if unknown and unknown[0] in ("or", "/", "?") else cause
        raise UnreadableError(f"{cause}Use words from this list: {_OFFERED}, unstable.")
    return found


def mentions_a_type(text: str) -> bool:
    return any(re.search(rf"\b({pattern})\b", text.lower()) for pattern in _PHRASES.values())


def with_implied(features: set[str]) -> set[str]:
    return features.union(*(_IMPLIED.get(feature, ()) for feature in features))


def typeset_words(features: set[str]) -> str:
    return rf"\text{{{', '.join(feature for feature in _PHRASES if feature in features)}}}"
