"""OpenMDAO's N2 diagram of a model."""

import base64
import html
import sqlite3
import zlib
from contextlib import closing
from pathlib import Path

from coolpanel import om
from coolpanel.errors import printable
from coolpanel.results.record import folder

_MOST_LEGS_WITH_VALUES = 6  # beyond that they are too many to read there, and double the page's size and cost


def write_n2(problem: om.Problem, path: Path) -> None:
    case = problem.model.case
    # The title passes through OpenMDAO's own templating, so its brackets are escaped as well as its HTML.
    title = html.escape(printable(case.title or case.concept)).replace("{", "&#123;")
    values = len(case.mission or [""]) <= _MOST_LEGS_WITH_VALUES
    options = {"values": values, "title": title, "show_browser": False, "display_in_notebook": False}
    with folder.replacing(path) as scratch:
        om.n2(problem, outfile=str(scratch.resolve()), **options)


def copy_model(diagram: Path, recorder: Path) -> None:
    """From a diagram to a recorder's file, for `openmdao n2` to draw. OpenMDAO would describe the model twice."""
    packed = diagram.read_bytes().partition(b'compressedModel = "')[2].partition(b'"')[0]
    if packed:  # another release of OpenMDAO may keep it elsewhere
        model = zlib.decompress(base64.b64decode(packed)).decode()
        with closing(sqlite3.connect(recorder)) as database, database:
            database.execute("INSERT INTO driver_metadata (id, model_viewer_data) VALUES ('Driver', ?)", [model])
