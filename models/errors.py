"""The errors that users see as a message rather than a traceback."""

import difflib
import shlex
from collections.abc import Iterable, Mapping
from typing import TypeVar

T = TypeVar("T")
MOST_CHOICES = 40


class SideswayError(Exception):
    """Something that the user can put right; the message says how."""


class InputError(SideswayError, ValueError):
    """Bad input. `problems` lists every fault that was found."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class Invalid(Exception):
    """Fields that are each well formed, but do not make a section or frame together."""

    def __init__(self, *problems: tuple[str, str]) -> None:
        self.problems = problems


def unknown_name(kind: str, name: str, valid: Iterable[str], likeness: float = 0.6) -> str:
    """A message for a name that does not exist, with those that do if any is near or there are few."""
    by_folded = {candidate.casefold(): candidate for candidate in valid}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=4, cutoff=likeness)
    if nearest:
        return f"unknown {kind} {name!r}; nearest: {', '.join(by_folded[match] for match in nearest)}"
    choices = f"; choose from {', '.join(by_folded.values())}" if 0 < len(by_folded) <= MOST_CHOICES else ""
    return f"unknown {kind} {name!r}{choices}"


def typed(*words: str) -> str:
    """A command or an option that a message advises, as it is typed in a shell."""
    return f"`{shlex.join(words)}`"


def look_up(kind: str, name: str, table: Mapping[str, T]) -> T:
    if name not in table:
        raise InputError(unknown_name(kind, name, table))
    return table[name]


class InputWarning(UserWarning):
    """Input that can be analysed, but may not be what was meant."""
