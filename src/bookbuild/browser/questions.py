"""A marked part as plain data, and the marking of an answer to it.

The browser's Python runs this very file, so it imports nothing but `mathbio`.
"""

import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import mathbio as mb
from mathbio.check.verdict import as_text, unmarked


def describe(check: str, subject: Any, **options: Any) -> str:
    """The question as JSON. `subject` is the model, or the sealed key of a check that takes one."""
    question = {"check": check, "options": options}
    if isinstance(subject, str):
        return json.dumps(question | {"key": subject}, default=_plain)
    settings: dict[str, Any] = dict(subject.params)
    if subject.signed:
        settings["signed"] = subject.signed
    if isinstance(subject, mb.Reactions):
        settings["fixed"] = [name for name in subject.parameter_names if name in _species(subject)]
    model = {"kind": type(subject).__name__, "text": subject.text, "settings": settings}
    return json.dumps(question | {"model": model}, default=_plain)


def _species(scheme: mb.Reactions) -> tuple[str, ...]:
    return mb.Reactions(scheme.text).states


def _plain(value: Any) -> Any:
    """What JSON has no form for: an array, a set of names, or a formula."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, set | frozenset):
        return sorted(map(str, value))
    return as_text(value)


@lru_cache(maxsize=64)
def _marker(question: str) -> Callable[[str], Any]:
    found = json.loads(question)
    check, options = getattr(mb.check, found["check"]), found["options"]
    if "key" in found:
        return lambda answer: check(answer, found["key"], **options)
    kind, text, settings = (found["model"][part] for part in ("kind", "text", "settings"))
    model = getattr(mb, kind)(text, **settings)
    return lambda answer: check(model, answer, **options)


def respond(question: str, answer: str, only_read: bool = False) -> str:
    """A verdict's status, feedback and reading, as JSON. With `only_read`, nothing is marked."""
    try:
        mark = _marker(question)
        verdict = unmarked(lambda: mark(answer)) if only_read else mark(answer)
    except mb.MathbioError:
        # The message is for the setter, and may quote the key.
        problem = "This answer could not be marked. Compare it with the solution instead."
        verdict = mb.check.Verdict("unreadable", problem)
    return json.dumps({name: getattr(verdict, name) for name in ("status", "feedback", "reading")})
