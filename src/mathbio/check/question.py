"""What a question takes for granted: a model, its parameters' values, and assumptions."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

from mathbio.check.entries import note_units, require_sound_steps
from mathbio.check.keys import premise
from mathbio.check.labels import Labels
from mathbio.check.reading import Entry, Reader
from mathbio.check.verdict import Reading
from mathbio.formulas.measure import exact
from mathbio.formulas.sampling import Domain, Points
from mathbio.models.base import Model, symbols
from mathbio.models.kinds import Map
from mathbio.models.reactions import Reactions, steps_of
from mathbio.text.meaning import put_in
from mathbio.text.vocabulary import Vocabulary


class Question:
    """A model as one answer sees it: a parameter keeps its value unless the answer names it.

    Attributes:
        values: The parameters that are held at their values.
        free: The others, which range over the `domain`.
    """

    def __init__(self, model: Model, assuming: Any, answer: Iterable[Any] = ()) -> None:
        named, signed = sp.Tuple(*answer).free_symbols, frozenset(symbols(model.signed))
        self.model, self.states = model, symbols(model.states)
        self.values = {
            symbol: exact(value)
            for symbol, value in zip(symbols(model.params), model.params.values(), strict=True)
            if symbol not in named or (value < 0 and symbol not in signed)
        }
        self.free = frozenset(symbols(model.parameter_names)) - set(self.values)
        self.domain = Domain(premise(assuming, reader_for(model)).xreplace(self.values), signed)
        self.rhs = [self.valued(side) for side in model.rhs.values()]
        self.noun = "fixed point" if isinstance(model, Map) else "steady state"

    @property
    def points(self) -> Points:
        return self.domain.points(self.free)

    def valued(self, formula: Any) -> Any:
        return put_in(formula, self.values)

    def model_at(self, point: Points) -> Model:
        return self.model.with_params(**{name.name: float(point[name]) for name in self.free})


def question_for(model: Model, assuming: Any, entries: list[Entry], reading: Reading) -> Question:
    """The question as these entries see it, once any steps of working in them are found sound."""
    note_units(entries, reading)
    if any(entry.steps or entry.comparison != sp.true for entry in entries):
        # A parameter's value is put in only where a step is a number, as in K/2 = 50.
        held = Question(model, assuming)
        free = Question(model, assuming, symbols(model.parameter_names))
        for entry in entries:
            numerical = any(form.value.is_number for form in (entry, *entry.steps))
            asked = held if numerical else free
            require_sound_steps([entry], asked.domain, asked.values)
    return Question(model, assuming, [entry.value for entry in entries])


def reader_for(model: Model, known: Iterable[str] | None = None) -> Reader:
    """A reader of the `known` names, or of all the model's. In a scheme, s is the species S."""
    everything = (*model.states, *model.parameter_names, model.time)
    known = list(everything if known is None else known)
    steps = steps_of(model) if isinstance(model, Reactions) else ()
    species = {name for step in steps for name, _ in (*step.reactants, *step.products)}
    aliases = {s.lower(): s for s in sorted(species) if s in known and s.lower() not in everything}
    return Reader(Vocabulary(known, "refused", aliases, model.states, model.time), species)


def state_labels(model: Model, numbered: bool = False) -> Labels:
    return Labels([[state] for state in model.states], numbered, of_states=True)
