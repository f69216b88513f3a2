"""The slips that `make mutate` puts into a model's text."""

import re
from collections.abc import Iterator

# The first branches consume what only looks like a sum: comments, time indices, lags, 2e-3.
SIGN = re.compile(
    r"#.*|\[[^]]*\]|\{[^}]*\}|\(\s*[tτ]\s*[-−+][^()]*\)|(?<!\w)[\d.]+[eE][-+]\d|(?P<sign>[-−+])"
)
STATEMENT = re.compile(r"#.*|(?P<statement>[^;\n#]+)")
SPECIES = re.compile(r"(?<![\w.])(?P<count>\d*) *\*? *(?=[^\W\d])")
ARROW = re.compile(r"<?[-=]+>|[→⇌↔⇄]")


def mutants(text: str, kind: str) -> Iterator[str]:
    """Copies of a model's text, each with one slip.

    >>> list(mutants("N' = r*N*(1 - N); P' = N", "Map"))
    ["N' = r*N*(1 + N); P' = N", "N' = r*N*(1 - 2*N); P' = N", "N' = r*N*(1 - N); P' = 2*(N)"]
    >>> list(mutants("A + B -> C : k", "Reactions"))
    ['A + B -> 2 C : k']
    """
    spoil = spoil_reaction if kind == "Reactions" else spoil_equation
    for found in STATEMENT.finditer(text):
        if (found["statement"] or "").strip():
            for statement in spoil(found["statement"]):
                yield text[: found.start()] + statement + text[found.end() :]


def spoil_equation(equation: str) -> Iterator[str]:
    """Flip each sign in turn, then double the term after the last sign, or else the whole side."""
    left, equals, right = equation.rpartition("=")
    signs = [found for found in SIGN.finditer(right) if found["sign"]]
    for sign in signs:
        before, after = right[: sign.start()], right[sign.end() :]
        between_terms = re.search(r"[^\s(*/^,×·]\s*$", before)
        flipped = "-" if sign[0] == "+" else "+" if between_terms else ""
        yield f"{left}{equals}{before}{flipped}{after}"
    if signs:
        before, after = right[: signs[-1].end()], right[signs[-1].end() :]
        yield f"{left}{equals}{before}{' ' * after.startswith(' ')}2*{after.lstrip()}"
    else:
        yield f"{left}{equals} 2*({right.strip()})"


def spoil_reaction(reaction: str) -> Iterator[str]:
    """Make one more of the first product or, where there is none, use one more reactant."""
    scheme, colon, rates = reaction.partition(":")
    arrow = ARROW.search(scheme)
    if species := SPECIES.search(scheme, arrow.end() if arrow else 0) or SPECIES.search(scheme):
        before, after = scheme[: species.start()].rstrip(), scheme[species.end() :]
        yield f"{before} {int(species['count'] or 1) + 1} {after}{colon}{rates}"
