"""What a design code or paper gives to the engine."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sidesway.design.mechanics.columns import Columns, Notes
from sidesway.design.mechanics.demand import Demand, Structure
from sidesway.design.mechanics.diagram import Interaction
from sidesway.models.sections.section import Section
from sidesway.models.units import Array

Fields = dict[str, Any]
"""The fields of a `Method`, by their names."""


@dataclass(frozen=True)
class Apart:
    """Sections that a code treats by other rules than the rest of their family."""

    suffix: str
    """This is added to the family's name, to name the group."""
    words: str
    holds: Callable[[Section], bool]


@dataclass(frozen=True)
class Code:
    """Each rule is under the name by which a method's field chooses it."""

    methods: Sequence[Fields] = ()
    stiffness: Mapping[str, Callable[[Columns], Array]] = field(default_factory=dict)
    load_dependent_stiffness: Mapping[str, Callable[[Columns, Array, Array], Array]] = field(default_factory=dict)
    """These also take the axial load and the first-order eccentricity M1 / P."""
    tau_b: Mapping[str, Callable[[Array], Array]] = field(default_factory=dict)
    """Each rule takes the axial load over the squash load, P / Pno."""
    analysis: Mapping[str, Callable[[Structure, Array], Demand]] = field(default_factory=dict)
    column_curve: Mapping[str, Callable[[Columns, Array], Array]] = field(default_factory=dict)
    """Pn / Pno at a slenderness."""
    diagram: Mapping[str, Interaction] = field(default_factory=dict)
    scope: Mapping[str, Callable[[Columns], Notes]] = field(default_factory=dict)
    detailing: Mapping[str, Callable[[Columns], Notes]] = field(default_factory=dict)
    """By scope: the rules that a case breaks without that changing its strength."""
    breaches: Mapping[str, Callable[[Columns], Notes]] = field(default_factory=dict)
    """By scope: those of the detailing rules that no column may break, so that a search draws none that does."""
    apart: Mapping[str, Apart] = field(default_factory=dict)
    """For each scope, the sections that it treats apart."""
    spaces: Mapping[str, str] = field(default_factory=dict)
    """By scope: the start of the names of the built-in spaces that a search takes."""


def at_available_strength(method: Fields) -> Fields:
    name = method["name"]
    return method | {
        "name": f"{name}-available",
        "description": f"{method['description']}; at available strength",
        "strength": "available",
    }
