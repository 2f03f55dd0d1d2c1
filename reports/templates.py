"""The templates of the pages."""

from pathlib import Path
from typing import Any

import jinja2

ASSETS = Path(__file__).parent / "page"
_ENVIRONMENT = jinja2.Environment(
    loader=jinja2.FileSystemLoader(ASSETS), autoescape=True, undefined=jinja2.StrictUndefined
)


def render(template: str, **values: Any) -> str:
    return _ENVIRONMENT.get_template(template).render(**values)
