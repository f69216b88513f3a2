"""The names that an answer may use, and the one way in which a word splits into them."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal

from sympy.core.alphabets import greeks

from mathbio.errors import EquationError
from mathbio.text import names
from mathbio.text.grammar import FUNCTIONS
from mathbio.text.handwriting import is_function

_LONGEST_WORD = 40
_MOST_SPLITS = 20


@dataclass(frozen=True)
class Vocabulary:
    """A question's names.

    Attributes:
        known: The names themselves.
        others: What becomes of any other word. "refused" allows none, "symbols" allows those that
            are not English, "constants" lets those be joined to known names too, and "names" allows
            all. "verbatim" takes every word as one name, as a setter means it.
        aliases: Other spellings, such as s for the species S.
        varying: The names that may be written with the time, as N_t, N[t] or N(t).
    """

    known: Collection[str]
    others: Literal["refused", "symbols", "constants", "names", "verbatim"] = "refused"
    aliases: Mapping[str, str] = field(default_factory=dict)
    varying: Collection[str] = ()
    time: str = "t"

    @property
    def only_numbers(self) -> bool:
        return not self.known and self.others == "refused"

    def find(self, word: str) -> str | None:
        """The one known name that the word spells, if any."""
        if found := names.find(word, self.known) or self.aliases.get(word):
            return found
        head, _, below = word.rpartition("_")
        found = self.find(head) if head and names.canonical(below) == self.time else None
        return found if found in self.varying else None

    def knows(self, word: str) -> bool:
        """Whether the word is made of known names, constants and functions."""
        return bool(self._whole(word) or self._splits(word))

    def pieces(self, word: str) -> list[tuple[str, str]]:
        """The word as one or more pairs of what was typed and what it means.

        >>> Vocabulary(["k1", "alpha"]).pieces("k_1α")
        [('k_1', 'k1'), ('α', 'alpha')]
        """
        if meant := self._whole(word):
            return [(word, meant)]
        splits = [] if self.others == "verbatim" else self._splits(word)
        if len(splits) > 1:
            first, second = (" ".join(meant for _, meant in split) for split in splits[:2])
            raise EquationError(
                f"{word} is ambiguous: it could be {first}, or {second}. Put * between names."
            )
        if splits:
            return splits[0]
        name = names.canonical(word)
        if self.others not in ("names", "verbatim"):
            self._refuse_stranger(word[:30], name)
        return [(word, name)]

    def _refuse_stranger(self, word: str, name: str) -> None:
        english = re.fullmatch("[A-Za-z][a-z]+|[A-Z]{2,}", name) and name.lower() not in greeks
        if self.others == "refused":
            hint = names.suggestion(name, [n for n in self.known if len(n) > 2 or not english])
            choices = f"Use only {names.listed(self.known)}" if self.known else "Give numbers only"
            words = ", and leave out other words" if english else ""
            raise EquationError(f"{word} is not a name in this question.{hint} {choices}{words}.")
        if english:  # With no names declared, a list of them would spell out the key's.
            raise EquationError(f"{word} is not a name in this question. Leave out other words.")

    def _whole(self, word: str) -> str | None:
        name = names.canonical(word)
        if name in FUNCTIONS or name in ("and", "or", "pi"):
            return name
        if found := self.find(word):
            return found
        if self.others != "verbatim" and (is_function(name) or word in ("Pi", "PI")):
            return name.lower()
        return name if name == "e" else None

    def _splits(self, word: str) -> list[list[tuple[str, str]]]:
        """The best ways to split: functions beat letters, and names beat a constant such as e."""
        if len(word) > _LONGEST_WORD or (len(word) > 2 and word.lower() in greeks):
            return []

        def rank(split: list[tuple[str, str]]) -> tuple[int, int]:
            meanings = [meant for _, meant in split]
            guessed = [m for m in meanings if m.isidentifier() and m not in (*self.known, "pi")]
            functions = sum(m in FUNCTIONS for m in guessed)
            return len(guessed) - functions, -functions

        dead_ends: set[int] = set()
        splits = list(islice(self._ways(word, 0, dead_ends), _MOST_SPLITS))
        return [split for split in splits if rank(split) == min(map(rank, splits))]

    def _ways(self, word: str, start: int, dead_ends: set[int]) -> Iterator[list[tuple[str, str]]]:
        if start == len(word):
            yield []
            return
        stuck = True
        for end in range(len(word), start, -1) if start not in dead_ends else ():
            piece, rest = word[start:end], word[end:]
            meant = self._piece(piece)
            if not meant or rest.startswith("_"):
                continue
            found = [(piece, meant)]
            if meant in FUNCTIONS and (digits := re.match("[0-9]+", rest)):
                found.append((digits[0], digits[0]))
            for others in self._ways(word, start + sum(len(p) for p, _ in found), dead_ends):
                stuck = False
                yield found + others
        if stuck:
            dead_ends.add(start)

    def _piece(self, piece: str) -> str | None:
        if not piece[0].isalpha() or piece.endswith("_"):
            return None
        name = names.canonical(piece)
        constant = self.others == "constants" and re.fullmatch(r"[A-Z]_?\d?|c_?\d", name)
        fixed = name in FUNCTIONS or name in ("e", "pi")
        return self.find(piece) or (name if fixed or constant else None)
