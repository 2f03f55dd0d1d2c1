"""Checked, unchangeable settings, such as a design method or a set of statistics."""

from typing import Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from sidesway.cases.reading.numbers import plain_number
from sidesway.cases.reading.problems import explain, placed
from sidesway.models.errors import InputError


def _unquoted(value: object) -> object:
    try:
        # A comma is left to be refused, as it is in a formula.
        return plain_number(value, "point") if isinstance(value, str) and "," not in value else value
    except ValueError:
        return value


QUOTED = BeforeValidator(_unquoted)
"""Lets a number be written in quotes, as it may be in a suite file."""


def _keys(kind: type["Settings"]) -> list[str]:
    return [*kind.model_fields, *(key for subclass in kind.__subclasses__() for key in _keys(subclass))]


class Settings(BaseModel):
    """Calling the class raises InputError for a bad value. Readers of files use `model_validate` and name the file."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            problems = explain(error, _keys(Settings))
            raise InputError(*(placed(type(self).__name__, *problem) for problem in problems)) from None

    # Without this mark pydantic would build nested settings through __init__, and their faults would lose their place.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]
