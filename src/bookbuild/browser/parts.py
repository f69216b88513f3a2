"""The lasting name of each marked part, under which a student's answer is saved.

A name is `exercise/asks/wording`: the exercise's label, then digests of what is asked and of how
it is put. Names are a stored format, described in docs/answer-boxes.md, so never change how they
are made.
"""

import hashlib
import json
from typing import Any

from sphinx.environment import BuildEnvironment

# The options that make a question another question. The rest only tune its marking.
_DEFINING = ("at", "assuming", "given", "start", "states")


def digest(*things: Any) -> str:
    return hashlib.sha256(json.dumps(things, sort_keys=True).encode()).hexdigest()[:8]


def asked_by(question: dict[str, Any]) -> str:
    options = {name: question["options"].get(name) for name in _DEFINING}
    return digest(question["check"], question.get("key"), question.get("model"), options)


def register(
    env: BuildEnvironment, exercise: str, asks: str, prompt: str, title: str
) -> dict[str, str]:
    """Record a part of the page being read, for the progress page, and give it its name."""
    parts = env.metadata[env.docname].setdefault("marked_parts", [])
    name = f"{exercise}/{asks}/{digest(prompt.split())}"
    if any(part["name"] == name for part in parts):  # twins differ only in their letters
        name = f"{exercise}/{asks}/{digest(prompt.split(), title)}"
    part = {"name": name, "id": f"answer-{digest(name)}", "prompt": prompt, "title": title}
    parts.append(part)
    return part


def parts_of(env: BuildEnvironment, page: str) -> list[dict[str, str]]:
    return env.metadata[page].get("marked_parts", [])
