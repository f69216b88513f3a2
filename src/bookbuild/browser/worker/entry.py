"""The Python side of the worker."""

import json
import traceback

import numpy as np

import mathbio as mb
from bookbuild.browser.questions import respond

FAULT = "Something went wrong in marking this. Write it another way, or see the solution."


def prepare() -> None:
    """Load every check now, so that no answer waits for an import."""
    # SymPy's lambdify runs `from numpy import *`, which would load subpackages that are left out.
    np.__all__[:] = [name for name in np.__all__ if name in vars(np)]
    for name in mb.check.__all__:
        getattr(mb.check, name)
    for name in ("ODE", "Reactions"):
        getattr(mb, name)


def reply(question: str, answer: str, only_read: bool) -> str:
    try:
        return respond(question, answer, only_read)
    except Exception:
        traceback.print_exc()  # to the browser's console
        return json.dumps({"status": "unreadable", "feedback": FAULT, "reading": ""})
