"""The Jinja environment."""

from collections.abc import Callable, Mapping
from pathlib import Path

import jinja2
from jinja2.sandbox import SandboxedEnvironment

from symrel.errors import InputError, Location
from symrel.files import shipped

# Braces mean too much in LaTeX.
_LATEX_DELIMITERS = ("<%", "%>", "<<", ">>", "<#", "#>")


def render(
    name: str,
    values: Mapping[str, object],
    filters: Mapping[str, Callable[..., object]],
    own: Path | None = None,
) -> str:
    """`name` is a path under templates/. A file in `own` with that path or that bare name replaces it."""
    kind, _, file = name.partition("/")
    if own is not None and not own.is_dir():
        raise InputError("there is no such folder of templates", Location(str(own)))
    folders = [*([own / kind, own] if own else []), shipped("templates") / kind]
    environment = SandboxedEnvironment(
        *(_LATEX_DELIMITERS if kind == "latex" else ()),
        loader=jinja2.FileSystemLoader(folders, encoding="utf-8-sig"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(filters)
    try:
        return environment.get_template(file).render(values)
    except (jinja2.TemplateError, UnicodeError, TypeError) as error:
        if own is None:
            raise
        place = Location(getattr(error, "filename", None) or str(own), getattr(error, "lineno", None))
        raise InputError(f"a template is wrong: {error}", place) from None
