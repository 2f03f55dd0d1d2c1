"""What each design method is called in words. A method's `name` is its id, which few readers can decode."""

from collections.abc import Iterable

from sidesway.design.engine.catalogue import METHODS, available_form
from sidesway.design.engine.method import Method

EDITIONS = {
    "aisc2010": "AISC 360-10",
    "aisc2016": "AISC 360-16",
    "aisc2022": "AISC 360-22",
    "aci318-11": "ACI 318-11",
    "aci318-19": "ACI 318-19",
    "en1994-2004": "Eurocode 4",
    "tikka-mirza": "Tikka and Mirza's rule",
    "khuntia-ghosh": "Khuntia and Ghosh's rule",
    "proposed": "Sidesway's superseded rule",
    "uniform": "Sidesway's fitted rule",
}
"""The words for the start of a built-in method's id."""
ENDINGS = {
    "-da": " direct analysis",
    "-el": " effective length",
    "-h1": ", with the H1.1 interaction",
    "-cm2": ", without the B/H of Appendix 2",
    "-tau0.4": ", with τb = 0.4",
    "-tau1": ", with τb = 1",
    "-bare-steel": ", with the stiffness of the steel alone",
    "-simple": ", with its simple stiffness",
    "-by-load": ", with its stiffness by load",
    "-curves": ", with its buckling curves",
    "-k2": ", by the second reading of k",
    "-available": ", at design strength",
}
"""The words for each further part of an id, in the order in which the parts come."""


def _rules(method: Method) -> dict[str, object]:
    return {field: value for field, value in method if field != "description"}


def title(method: Method) -> str:
    """Such as "AISC 360-22 direct analysis". A rule that only shares a built-in one's id does not get its title."""
    if (built_in := METHODS.get(method.name)) is None:
        return "Your own method"
    start = next((start for start in EDITIONS if method.name.startswith(start)), None)
    if start is None:
        return built_in.description
    words = EDITIONS[start] + "".join(words for ending, words in ENDINGS.items() if ending in method.name)
    forms = (form for form in (built_in, available_form(built_in)) if form)
    return words if _rules(method) in map(_rules, forms) else f"A variant of {words}"


def titles(methods: Iterable[Method]) -> dict[str, str]:
    return {method.name: title(method) for method in methods}
