"""Run folders: their lock, and what other programs can read from them."""

from pathlib import Path

import openmdao.api as om
from filelock import FileLock

import coolpanel
from coolpanel.results.record import folder


def test_the_lock_goes_where_an_open_file_cannot_be_deleted(tmp_path, monkeypatch):
    locks, unlink = [], Path.unlink

    def as_on_windows(path, missing_ok=False):
        if locks[0].is_locked:
            raise PermissionError(13, "The process cannot access the file", str(path))
        unlink(path, missing_ok)

    monkeypatch.setattr(folder, "FileLock", lambda *args, **kwargs: locks.append(FileLock(*args, **kwargs)) or locks[0])
    monkeypatch.setattr(Path, "unlink", as_on_windows)
    with folder.claimed(tmp_path):
        assert locks[0].is_locked
    assert (locks[0].is_locked, list(tmp_path.iterdir())) == (False, [])


def test_openmdao_draws_the_model_from_the_recorder(wall_run):
    recorder = wall_run / folder.RECORDER
    tree = om.CaseReader(recorder).problem_metadata["tree"]
    assert {"thermal", "streak", "low_flow"} <= {child["name"] for child in tree["children"]}
    om.n2(str(recorder), outfile="n2.html", show_browser=False)
    assert Path("n2.html").stat().st_size > 0.95 * (wall_run / folder.N2).stat().st_size


def test_a_few_variables_are_read_as_they_are_among_all(wall_run):
    recorder, names = coolpanel.open_run(wall_run).recorder, {"total_mass", "metal_temperature"}
    few, every = recorder.only(names, 3), recorder.values(3)
    assert {name: x.tolist() for name, x in few.items()} == {name: every[name].tolist() for name in names}
