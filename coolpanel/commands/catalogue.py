"""`new`, `list` and `schema`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from coolpanel import plugins
from coolpanel.commands.options import Json, app
from coolpanel.commands.terminal import explained, show_all
from coolpanel.errors import InputError, match, quote, suggest
from coolpanel.inputs.manual import in_ascii, starter


@app.command()
@explained()
def new(
    concept: Annotated[
        str, typer.Argument(help="A concept of `coolpanel list`, or a shipped case such as combustor_wall.")
    ],
) -> None:
    """Print a commented starter case that runs, or one of the shipped cases."""
    cases = shipped_cases()
    is_case = concept.endswith(".toml") or not match(concept, plugins.available("concepts"))
    if is_case and (name := match(concept.removesuffix(".toml"), cases)):
        text = cases[name].read_text(encoding="utf-8")
    elif is_case:
        names = dict.fromkeys([*plugins.available("concepts"), *cases])
        raise InputError(f"concept: unknown concept or case {quote(concept)}. {suggest(concept, names)}")
    else:
        text = _starter(concept)
    # Whatever the console's encoding, and however a shell passes it on, a file of ASCII reads the same.
    print(in_ascii(text), end="")


def shipped_cases() -> dict[str, Path]:
    """A wheel has them within the package, and a checkout beside it."""
    package = Path(plugins.__file__).parent
    folder = package / "cases" if (package / "cases").is_dir() else package.parent / "cases"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def _starter(concept: str) -> str:
    try:
        name, schema = plugins.find("concepts", concept).name, plugins.load("concepts", concept)
    except plugins.PluginError as error:
        raise InputError(f"concept: {error}") from None
    given = {"title": f"My {name.replace('_', ' ')} panel", "concept": name, **schema.starter}
    head = [f"# {(schema.__doc__ or name).splitlines()[0]}", "# A size that is left out is free in the range shown."]
    return "\n".join([*head, *starter(schema, given), ""])


@app.command("schema")
@explained()
def print_schema() -> None:
    """Print the JSON Schema of case files, with which an editor completes and checks their keys."""
    from coolpanel.inputs.case import Case
    from coolpanel.inputs.json_schema import json_schema

    names = [name for name in sorted(plugins.available("concepts")) if not plugins.fault("concepts", name)]
    loaded = {name: plugins.load("concepts", name) for name in names}
    concepts = {name: kind for name, kind in loaded.items() if isinstance(kind, type) and issubclass(kind, Case)}
    print(json.dumps(json_schema(concepts), indent=1))


@app.command("list")
@explained()
def list_plugins(as_json: Json = False) -> None:
    """List the concepts, components, materials, fluids and drivers, and the package of each."""
    from coolpanel.results.tables.listing import Listing

    rows = []
    for kind in plugins.KINDS:
        for name, point in sorted(plugins.available(kind).items(), key=lambda item: item[0].casefold()):
            rows.append([kind[:-1], name, plugins.package(point), plugins.fault(kind, name)])
    listing = Listing("Installed", ["kind", "name", "package", "error"], rows)
    if as_json:
        print(listing.to_json(), end="")
    else:
        show_all(listing)
