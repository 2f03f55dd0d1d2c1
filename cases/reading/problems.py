"""Turning validation errors into messages that name the field and the cause."""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Sequence

from pydantic import ValidationError

from sidesway.models.errors import InputWarning, unknown_name
from sidesway.models.sections.section import Problem

SHOWN = 4
LONGEST_MESSAGE = 1000


def folded(name: str) -> str:
    """A name without what people vary freely: letter case, spacing, underscores, hyphens and primes."""
    return re.sub(r"[\s_\-'’′`´\u200b\ufeff]", "", unicodedata.normalize("NFKC", name)).casefold()


def explain(error: ValidationError, keys: Iterable[str]) -> list[Problem]:
    """One problem for each field. A field that may take several forms lists each."""
    known, causes = list(keys), dict[str, list[str]]()
    for item in error.errors():
        location = [str(part) for part in item["loc"]]
        field = ".".join(part for part in location if part in known)
        if item["type"] == "extra_forbidden":
            field, cause = location[-1], unknown_name("key", location[-1], known)
            if field in known:
                cause = (
                    f"is not a key of [{location[0]}]; move it above that table"
                    if location[1:]
                    else "belongs in a table"
                )
        elif item["type"] == "missing":
            cause = "is missing"
        elif item["type"] == "value_error":
            cause = item["msg"].removeprefix("Value error, ")
        else:
            cause = f"{item['msg'].removeprefix('Input ')}, not {item['input']!r}"
        causes.setdefault(field, []).append(cause)
    # That a number might also have been a formula is no help to one who wrote a number.
    telling = {
        field: [text for text in texts if "valid string" not in text] or texts for field, texts in causes.items()
    }
    return [(field, "; or ".join(dict.fromkeys(texts))) for field, texts in telling.items()]


def placed(place: object, field: str, cause: str) -> str:
    """A fault of the whole input has no field."""
    return ": ".join(filter(None, (str(place), field, cause)))


def located(place: str, problems: Iterable[Problem]) -> list[str]:
    return [placed(place, *problem) for problem in dict.fromkeys(problems)]


def some_of(kind: str, items: Sequence[object], shown: int | None = SHOWN) -> str:
    """Such as "row 2", or "rows 2, 3, 4 and 96 more"."""
    more = f" and {len(items) - shown:,} more" if shown and len(items) > shown else ""
    return f"{kind}{'s' * (len(items) > 1)} {', '.join(map(str, items[:shown]))}{more}"


def shortened(text: str, most: int = LONGEST_MESSAGE) -> str:
    """Without its middle, if it is too long. A message that quotes a long cell has its cause at the end."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-most // 2 :]}"


def summarised(messages: Iterable[str]) -> list[str]:
    """A fault that repeats stands once, with a count. A few that differ in their values each keep their own line."""
    groups: dict[str, list[tuple[str, re.Match[str] | None]]] = {}
    for message in dict.fromkeys(map(shortened, messages)):
        match = re.fullmatch(r"(.*?), (row|section|frame) (\d+): (.*)", message)
        pattern = match and re.sub(r"'[^']*'|[-\d.,]*\d|; (nearest|choose).*", "", match[4].partition(": ")[2])
        kind = f"{match[1]}/{match[2]}/{match[4].partition(':')[0]}/{pattern}" if match else message
        groups.setdefault(kind, []).append((message, match))
    lines = []
    for group in groups.values():
        matches = [match for _, match in group if match]
        if len(group) == 1 or (len(group) <= SHOWN and len({match[4] for match in matches}) > 1):
            lines += [message for message, _ in group]
        else:
            where = some_of(matches[0][2], list(dict.fromkeys(match[3] for match in matches)))
            lines.append(f"{group[0][0]} ({len(group):,} times: {where})")
    return lines


def warn(messages: Iterable[str]) -> None:
    for message in summarised(messages):
        warnings.warn(message, InputWarning, stacklevel=3)
