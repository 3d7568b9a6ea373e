"""The part of `openmdao.api` that a run needs. The whole of it loads Matplotlib's pyplot, a tenth of a short run."""

from openmdao.core.analysis_error import AnalysisError
from openmdao.core.explicitcomponent import ExplicitComponent
from openmdao.core.group import Group
from openmdao.core.implicitcomponent import ImplicitComponent
from openmdao.core.indepvarcomp import IndepVarComp
from openmdao.core.problem import Problem
from openmdao.recorders.sqlite_recorder import SqliteRecorder
from openmdao.solvers.linear.direct import DirectSolver
from openmdao.solvers.linear.linear_runonce import LinearRunOnce
from openmdao.solvers.linear.scipy_iter_solver import ScipyKrylov
from openmdao.solvers.nonlinear.nonlinear_block_gs import NonlinearBlockGS
from openmdao.solvers.nonlinear.nonlinear_runonce import NonlinearRunOnce
from openmdao.utils.units import unit_conversion
from openmdao.visualization.n2_viewer.n2_viewer import n2

__all__ = [
    "AnalysisError",
    "DirectSolver",
    "ExplicitComponent",
    "Group",
    "ImplicitComponent",
    "IndepVarComp",
    "LinearRunOnce",
    "NonlinearBlockGS",
    "NonlinearRunOnce",
    "Problem",
    "ScipyKrylov",
    "SqliteRecorder",
    "n2",
    "unit_conversion",
]
