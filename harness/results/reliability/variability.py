"""The statistics of materials, dimensions, the model and the loads, and the file that holds them."""

import hashlib
import json
import logging
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError

from sidesway.cases.reading.files import read_toml
from sidesway.cases.reading.problems import explain
from sidesway.cases.reading.settings import QUOTED, Settings
from sidesway.design.engine.codes import RULES
from sidesway.models.errors import InputError, InputWarning, unknown_name
from sidesway.models.laws import MODELS
from sidesway.models.sections.types import SECTION_TYPES

BUILT_IN = Path(__file__).with_name("variability.toml")
VARIABLES = ("Fy", "fc", "Ec", "thickness", "Es", "imperfection")
EFFECTS = ("axial_effect", "moment_effect")
BELOW = {"below_2_6": 2.6, "below_3_0": 3.0, "below_3_5": 3.5}
"""The targets against which every finding is given, by the column for the share of cases below each."""
USUAL = "default"
AMERICAN = ("aisc2022", "aisc", "aci318", "aci318-19", "tikka-mirza", "khuntia-ghosh")
"""The scopes whose own load factors are the default ones, ASCE 7's."""
AXIAL_UP_TO, BENDING_FROM = 0.25, 0.75
"""First-order eccentricities over the depth. Between them the model's two errors blend; the tests are split halfway."""
EARLIER_BUILT_INS = ("daa21b03ace2039f", "b4ee1f3c3849a639")
"""Digests of the statistics of earlier releases. A folder's copy of those has not been edited."""
Factor = Annotated[float, Field(ge=0, le=5, strict=True), QUOTED]


class Scatter(Settings):
    """`bias` is the mean over the nominal value, and `cov` the standard deviation over the mean."""

    bias: Annotated[float, Field(ge=0.2, le=3, strict=True), QUOTED]
    cov: Annotated[float, Field(ge=0, le=1, strict=True), QUOTED]
    source: str = ""


class Load(Scatter):
    distribution: Literal["normal", "lognormal", "gumbel"]


class ModelError(Scatter):
    """Of test over model. `testing` is the CoV of the testing itself, which is taken out."""

    testing: Annotated[float, Field(ge=0, le=1, strict=True), QUOTED] = 0.0
    bending: "ModelError | None" = None
    """Where the eccentricity is large. Without it, the one error serves for axial load and for bending."""

    @property
    def own_cov(self) -> float:
        return max(self.cov**2 - self.testing**2, 0) ** 0.5


class Variability(Settings):
    live_to_dead: Annotated[float, Field(ge=0, le=100, strict=True), QUOTED]
    load_factors: dict[str, Annotated[list[tuple[Factor, Factor]], Field(min_length=1)]]
    dead: Load
    live: Load
    axial_effect: Scatter
    moment_effect: Scatter
    Fy: Scatter
    fc: Scatter
    Ec: Scatter
    thickness: Scatter
    bar_area: Scatter
    Es: Scatter
    imperfection: Scatter
    model: dict[str, dict[str, ModelError]]

    def factored_load(self, scope: str) -> float:
        """For a nominal dead load of 1."""
        combinations = self.load_factors.get(scope, self.load_factors[USUAL])
        return max(dead + live * self.live_to_dead for dead, live in combinations)

    def borrowed_factors(self, scope: str) -> str:
        """A sentence, where the scope gets load factors that are not known to be its own."""
        if scope in (*self.load_factors, *AMERICAN):
            return ""
        combinations = " and ".join(f"{dead:g} D + {live:g} L" for dead, live in self.load_factors[USUAL])
        return (
            f"The scope {scope!r} has no load factors, so β takes the default ones: {combinations}. "
            f"To give its own, add {scope} = [[dead, live]] under [load_factors] in the statistics."
        )

    def in_words(self) -> str:
        return (
            "the built-in statistics" if self.model_dump() == read_variability().model_dump() else "your own statistics"
        )

    def model_error(self, model: str, section_type: str) -> ModelError:
        """A model's own entry for the type, else the benchmark's, else the default."""
        entries = self.model["benchmark"] | self.model.get(model, {})
        return entries.get(section_type, entries[USUAL])


VariabilityLike = str | Path | Mapping[str, Any] | Variability | None
_KEYS = [*Variability.model_fields, *Load.model_fields, *ModelError.model_fields]


def _numbers(entry: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in entry.items() if name != "bending"}


def _stands_for_bending_too(usual: dict[str, Any], given: Mapping[str, Any]) -> bool:
    """A user's own model error must not be overruled by the built-in one for bending."""
    return "bending" in usual and "bending" not in given and bool(given.keys() & {"bias", "cov", "testing"})


def _merged(usual: Any, given: Any) -> Any:
    if not (isinstance(usual, dict) and isinstance(given, Mapping)):
        return given
    # A source vouches only for the numbers that came with it.
    merged = usual | {name: _merged(usual.get(name), value) for name, value in given.items()}
    if "source" in usual and _numbers(merged) != _numbers(usual) and merged["source"] == usual["source"]:
        del merged["source"]
    if _stands_for_bending_too(usual, given):
        del merged["bending"]
    return merged


def _left_out(usual: dict[str, Any], given: Mapping[str, Any], place: str = "") -> Iterator[str]:
    for name, value in usual.items():
        if name == "bending" and _stands_for_bending_too(usual, given):
            message = "note: %s has no `bending`, so it serves for bending too, in place of the built-in error"
            logging.getLogger("sidesway").warning(message, place.rstrip("."))
        elif name not in given and name != "source":
            yield place + name
        elif isinstance(value, dict):
            yield from _left_out(value, given[name], f"{place}{name}.")


def _model_errors(read: Variability) -> Iterator[tuple[str, ModelError]]:
    for model, errors in read.model.items():
        for kind, error in errors.items():
            yield f"model.{model}.{kind}", error
            yield from [(f"model.{model}.{kind}.bending", error.bending)] if error.bending else ()


def _problems(read: Variability) -> Iterator[str]:
    named: list[tuple[str, str, Any, Any]] = [
        ("load_factors", "scope", read.load_factors, [USUAL, *RULES.scope]),
        ("model", "model", read.model, MODELS),
        *((f"model.{name}", "type", types, [USUAL, *SECTION_TYPES]) for name, types in read.model.items()),
    ]
    for place, kind, given, known in named:
        yield from (f"{place}: {unknown_name(kind, name, known)}" for name in given if name not in known)
    nested = (name for name, error in _model_errors(read) if name.endswith(".bending") and error.bending)
    yield from (f"{name}: cannot have a bending of its own" for name in nested)
    yield from (f"load_factors.{name}: give no load" for name in read.load_factors if not read.factored_load(name))


def read_variability(source: str | Path | Mapping[str, Any] | None = None) -> Variability:
    """The built-in statistics, with those of a file or dict in their place."""
    usual = read_toml(BUILT_IN)
    if source is None:
        return Variability(**usual)
    place, given = ("variability", source) if isinstance(source, Mapping) else (str(source), read_toml(Path(source)))
    if not given:
        raise InputError(f"{place}: is empty; it should hold some of {', '.join(usual)}")
    if isinstance(models := given.get("model"), Mapping) and (kinds := sorted(models.keys() & SECTION_TYPES)):
        tables = " or ".join(f"[model.{model}.{kinds[0]}]" for model in MODELS)
        raise InputError(f"{place}: model.{kinds[0]}: needs its material model first, as in {tables}")
    merged = _merged(usual, given)
    if "thickness" in given and "bar_area" not in given:
        logging.getLogger("sidesway").warning("note: %s: has no bar_area, so its thickness serves for bars too", place)
        merged["bar_area"] = merged["thickness"]
        del usual["bar_area"]
    try:
        read = Variability.model_validate(merged)
    except ValidationError as error:
        keys = [*_KEYS, *MODELS, *SECTION_TYPES, *RULES.scope, USUAL]
        raise InputError(*(f"{place}: {field}: {cause}" for field, cause in explain(error, keys))) from None
    if problems := list(_problems(read)):
        raise InputError(*(f"{place}: {problem}" for problem in problems))
    for name, entry in _model_errors(read):
        if 0 < entry.cov < entry.testing:
            message = f"{place}: {name}: cov is below testing, so the model is taken to have no scatter"
            warnings.warn(message, InputWarning, stacklevel=2)
    if kept := list(_left_out(usual, given)):
        logging.getLogger("sidesway").warning("note: %s: not given, so as built in: %s", place, ", ".join(kept))
    return read


def check_indices(**indices: float | None) -> None:
    if problems := [
        f"{name.replace('_', '-')}: must be a reliability index above 0 and at most 6, not {value:g}"
        for name, value in indices.items()
        if value is not None and not 0 < value <= 6
    ]:
        raise InputError(*problems)


def is_outdated(copy: Path) -> bool:
    """Whether a results folder's copy of the statistics is an earlier release's, unedited."""
    text = json.dumps(read_toml(copy), sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16] in EARLIER_BUILT_INS


def chosen_variability(given: VariabilityLike, copy: Path) -> Variability:
    """The statistics that were given, else those of a results folder's own `copy` if it has been edited."""
    if isinstance(given, Variability):
        return given
    if given is not None:
        read, is_the_copy = (
            read_variability(given),
            isinstance(given, str | Path) and Path(given).resolve() == copy.resolve(),
        )
        if not is_the_copy and copy.is_file() and copy.read_bytes() != BUILT_IN.read_bytes():
            logging.getLogger("sidesway").warning("note: %s: is not used, since other statistics were given", copy)
        return read
    if not copy.is_file() or read_toml(copy) == read_toml(BUILT_IN) or is_outdated(copy):
        return read_variability()
    note = "note: %s: differs from the built-in statistics, and is used in their place; delete it to go back to them"
    logging.getLogger("sidesway").warning(note, copy)
    return read_variability(copy)
