"""What every page shares: its frame, its style and its contents."""

import base64
import re
from functools import cache

import jinja2

from coolpanel.errors import printable
from coolpanel.results.tables.display import number, words

_CONTENTS = "<!-- contents -->"
_HEADING = re.compile(r'<h2(?: id="(\w+)")?>(.*?)</h2>')  # users' text cannot match, since it is escaped


def _embedded(picture: bytes, kind: str = "svg+xml") -> str:
    """As an image, a picture can run no script and shares no names with the page."""
    return f"data:image/{kind};base64,{base64.b64encode(picture).decode()}"


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(loader=jinja2.PackageLoader("coolpanel.results.pages", "."), autoescape=True)
    environment.filters |= {"words": words, "number": number, "printable": printable, "embedded": _embedded}
    environment.filters["capitalize_first"] = lambda text: text[:1].upper() + text[1:]
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _with_contents(page: str) -> str:
    links: list[str] = []

    def anchored(heading: re.Match[str]) -> str:
        name = heading[1] or f"part{len(links) + 1}"
        links.append(f'<a href="#{name}">{heading[2].partition(",")[0]}</a>')
        return f'<h2 id="{name}">{heading[2]}</h2>'

    page = _HEADING.sub(anchored, page)
    return page.replace(_CONTENTS, f'<nav aria-label="Contents">{" ".join(links)}</nav>', 1)


def render(kind: str, **values: object) -> str:
    """The page of the template `kind`.html, which needs a `title`."""
    return _with_contents(_environment().get_template(f"{kind}.html").render(kind=kind, **values))
