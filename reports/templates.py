"""The templates of the pages."""

import re
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

ASSETS = Path(__file__).parent / "page"
_ENVIRONMENT = jinja2.Environment(
    loader=jinja2.FileSystemLoader(ASSETS), autoescape=True, undefined=jinja2.StrictUndefined
)


def with_code(text: str) -> Markup:
    """Messages put commands between backticks, and a page shows those as code."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text))))


_ENVIRONMENT.filters["with_code"] = with_code


def render(template: str, **values: Any) -> str:
    return _ENVIRONMENT.get_template(template).render(**values)
