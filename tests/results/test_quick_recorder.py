"""Our recorder's file against that of OpenMDAO's own."""

import numpy as np
import openmdao.api as om

from coolpanel.results.record.recorder import Recorder
from coolpanel.results.record.writing import QuickRecorder

VALUES = np.array([[1 / 3, 1e-300, 1e22], [np.nan, np.inf, -np.inf]])


def test_openmdao_reads_the_same_values_from_both_to_the_last_digit(tmp_path):
    problem = om.Problem(reports=False)
    source = problem.model.add_subsystem("source", om.IndepVarComp("x", VALUES), promotes=["*"])
    source.add_discrete_output("kind", "open")
    for kind in (QuickRecorder, om.SqliteRecorder):
        problem.driver.add_recorder(kind(tmp_path / f"{kind.__name__}.sql"))
        problem.driver.recording_options["includes"] = ["*"]
    problem.setup()
    for factor in (1.0, -7.0):
        problem["x"] = factor * VALUES
        problem.run_driver(case_prefix=str(factor))
    problem.cleanup()
    for name in ("QuickRecorder", "SqliteRecorder"):
        cases = om.CaseReader(tmp_path / f"{name}.sql").get_cases("driver")
        np.testing.assert_array_equal([each["x"] for each in cases], [VALUES, -7 * VALUES])
        assert cases[0]["kind"] == "open"
    np.testing.assert_array_equal(Recorder(tmp_path / "QuickRecorder.sql").only(["x"], 0)["x"], VALUES)
