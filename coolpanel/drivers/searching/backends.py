"""pyOptSparse's optimisers, where it is installed."""

import importlib
import signal
import threading
from queue import SimpleQueue
from typing import Any

import numpy as np
from openmdao.core.driver import Driver
from openmdao.drivers.pyoptsparse_driver import pyOptSparseDriver

from coolpanel.drivers.searching.ranking import BEFORE_A_POLISH, INFEASIBLE, has_stalled, merit
from coolpanel.drivers.searching.search import Search, SearchDriver
from coolpanel.errors import InputError, match, quote, suggest
from coolpanel.inputs.sections.schema import Optimizer

INSTALL_PAGE = "https://mdolab-pyoptsparse.readthedocs-hosted.com/en/latest/install.html"
_GRADIENT_BASED = ("SLSQP", "IPOPT", "SNOPT")


def _gradient_algorithm(settings: Optimizer) -> str:
    wanted = settings.algorithm or "SLSQP"
    if algorithm := match(wanted, _GRADIENT_BASED):
        return algorithm
    raise InputError(f"optimizer.algorithm: unknown choice {quote(wanted)}. {suggest(wanted, _GRADIENT_BASED)}")


def require(settings: Optimizer) -> None:
    """Raise InputError unless pyOptSparse is there, with the optimisers that these settings need."""
    try:
        pyoptsparse = importlib.import_module("pyoptsparse")
    except ImportError:
        raise InputError(
            "optimizer.backend: pyOptSparse is not installed. Get it with `conda install -c conda-forge pyoptsparse`, "
            f'or build it as {INSTALL_PAGE} describes, or use backend = "scipy".'
        ) from None
    if threading.current_thread() is not threading.main_thread():
        raise InputError(
            'optimizer.backend: pyOptSparse runs only on the main thread. Use a process, or backend = "scipy".'
        )
    for algorithm in [_gradient_algorithm(settings), *["NSGA2"] * (settings.method == "genetic")]:
        try:
            pyoptsparse.OPT(algorithm)
        except Exception as error:  # each of its wrappers fails in its own way
            raise InputError(
                f"optimizer.algorithm: this pyOptSparse has no {algorithm} ({error!r}). See {INSTALL_PAGE}."
            ) from None


class _Driver(pyOptSparseDriver):
    """The stock driver takes Ctrl-C for the end of a search that went well. This one passes it on."""

    def __init__(self, algorithm: str, settings: dict[str, Any]) -> None:
        super().__init__(
            optimizer=algorithm,
            print_results=False,
            singular_jac_behavior="ignore",
            invalid_desvar_behavior="ignore",
            user_terminate_signal=signal.SIGINT,  # so that it calls our handler before its own
        )
        self.opt_settings.update(settings)
        self.interrupted = False

    def run(self) -> bool:
        def interrupt(*_: object) -> None:
            self.interrupted = True

        handlers = {stop: signal.getsignal(stop) for stop in (signal.SIGINT, signal.SIGTERM)}
        for stop, handler in handlers.items():
            if handler is signal.default_int_handler:
                signal.signal(stop, interrupt)
        try:
            return super().run()
        finally:
            for stop, handler in handlers.items():
                signal.signal(stop, handler)
            if self.interrupted:
                self.interrupted = False
                raise KeyboardInterrupt

    def record_iteration(self) -> None:
        if self.interrupted:
            raise KeyboardInterrupt  # here the stock driver catches it, and analyses no more
        super().record_iteration()


class _Nsga2Driver(SearchDriver):
    """Records the best design after each generation.

    NSGA2 cannot be told to stop, and an exception in its callback crashes Python. Nor may it finish: its next run
    would free its old callback twice. So it runs on a thread that asks for designs to be analysed here, and that is
    left waiting when enough have been.
    """

    def __init__(self, search: Search, settings: dict[str, Any]) -> None:
        super().__init__(search)
        self.opt_settings = settings
        self.stall: dict[str, Any] = BEFORE_A_POLISH if search.settings.polish else {}

    def run(self) -> bool:
        search, settings = self.search, self.opt_settings
        if not (search.lower < search.upper).any():  # it would never ask for a second design
            search.record(search.design, "NSGA2")
            return search.best_rank.violation > 0
        asked: SimpleQueue[Any] = SimpleQueue()
        answered: SimpleQueue[object] = SimpleQueue()
        arguments = settings | {"maxGen": 2**30}, search.design, search.lower, search.upper, asked, answered
        threading.Thread(target=_evolve, args=arguments, daemon=True).start()
        bests: list[float] = []
        while len(bests) < settings["maxGen"] and not has_stalled(bests, **self.stall):
            for _ in range(settings["PopSize"]):
                if isinstance(design := asked.get(), Exception):
                    raise design
                search.analyze(design)
                answered.put(dict(zip(("violation", "objective"), np.minimum(search.rank, INFEASIBLE), strict=True)))
            search.record(search.best, "NSGA2")
            bests.append(float(merit(*search.best_rank)))
        asked.get()  # it is now waiting, and out of the way of its next run
        return search.best_rank.violation > 0


def _evolve(
    settings: dict[str, object], start: np.ndarray, lower: object, upper: object, asked: Any, answered: Any
) -> None:
    def ask(variables: dict[str, np.ndarray]) -> Any:
        asked.put(variables["design"])
        return answered.get(), False

    try:
        pyoptsparse = importlib.import_module("pyoptsparse")
        problem = pyoptsparse.Optimization("coolpanel", ask)
        problem.addVarGroup("design", len(start), value=start, lower=lower, upper=upper)
        problem.addObj("objective")
        problem.addConGroup("violation", 1, upper=0.0)
        pyoptsparse.NSGA2(options=settings)(problem)
        raise RuntimeError("NSGA2 ended early")
    except Exception as error:
        asked.put(error)


def gradient_driver(search: Search, accuracy: float) -> Driver:
    algorithm, iterations = _gradient_algorithm(search.settings), search.settings.iterations
    settings: dict[str, dict[str, object]] = {
        "SLSQP": {"ACC": accuracy, "MAXIT": iterations, "IPRINT": -1},
        "IPOPT": {"tol": 10 * accuracy, "max_iter": iterations, "print_level": 0, "sb": "yes"},
        "SNOPT": {"Major optimality tolerance": 10 * accuracy, "Major iterations limit": iterations},
    }
    driver = _Driver(algorithm, settings[algorithm])
    # This finds the Jacobian's sparsity and hands it to pyOptSparse, even where it saves no solves.
    driver.declare_coloring(num_full_jacs=1, min_improve_pct=0.0, show_summary=False)
    return driver


def nsga2_driver(search: Search) -> Driver:
    options = search.settings
    size = -4 * (-options.population // 4)  # NSGA2 breeds in fours
    # Its seed 0 means the clock.
    return _Nsga2Driver(
        search, {"PopSize": size, "maxGen": options.generations, "seed": options.seed % 2**30 + 1, "PrintOut": 0}
    )
