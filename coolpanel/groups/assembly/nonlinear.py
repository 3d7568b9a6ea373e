"""Convergence of a loop of components, point by point."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from openmdao.recorders.recording_iteration_stack import Recording

from coolpanel import om
from coolpanel.groups.assembly import adapter
from coolpanel.groups.assembly.passes import DirectPasses, Passes, Wired
from coolpanel.groups.assembly.stage import may_tape
from coolpanel.numerics import KERNELS, anderson
from coolpanel.tape.compiling import compiled

_HISTORY, _HISTORY_IN_TIME, _LONG_HISTORY = 4, 20, 30  # passes that guide the next


class AndersonSolver(om.NonlinearBlockGS):
    """Gauss-Seidel passes with Anderson's acceleration of the variables that feed back.

    Each point has its own acceleration and its own test, so one hard design cannot disturb the others. `converged`
    says which points made it, and the others start afresh next time. SLSQP cannot step back from an error, so a
    failure raises `AnalysisError` only with `err_on_non_converge`, or under a driver that records failed points.
    """

    in_time = False  # a point is then a whole flight, with a slow mode wherever a passage is turning turbulent

    def __init__(
        self,
        feedback: list[str],
        guesses: dict[str, Any],
        points: int,
        pieces: Sequence[Wired] = (),
        damping: Mapping[str, float] = {},
    ) -> None:
        """With `pieces`, the whole of the loop in order, the passes run from tapes, or call their equations.

        `damping` is the share of its change that a variable takes in a pass; see `Plan.damping`.
        """
        super().__init__(maxiter=4 * anderson.PATIENCE, rtol=1e-10, iprint=-1, reraise_child_analysiserror=True)
        self.feedback, self.points, self.pieces = feedback, points, pieces
        self.begin_again(guesses)
        self._bounds = np.cumsum([0, *(each.shape[1] for each in self.guesses)], dtype=np.int64)
        self.shares = np.repeat([float(damping.get(name, 1.0)) for name in feedback], np.diff(self._bounds))
        self.is_stiff = bool(damping)
        self.enough = 0.0  # a looser tolerance, which a search may set for one analysis
        self.direct: dict[bool, DirectPasses] = {}  # with tapes and without
        self._is_recorded: bool | None = None  # then the passes go through OpenMDAO, which feeds its recorders
        self.void: Callable[[], None] = lambda: None  # spoils what follows from a point that a sampler will record
        self.better_guess: Callable[[str], np.ndarray | None] = lambda name: None

    def begin_again(self, guesses: dict[str, Any]) -> None:
        """As if it had never run, but with its tapes."""
        self.guesses = [np.reshape(guesses[name], (self.points, -1)) for name in self.feedback]
        self.converged, self._runs = np.zeros(self.points, dtype=bool), 0

    def reset(self) -> None:
        """Forget the model and its solution, since it is being set up again."""
        self.converged[:], self.direct, self._is_recorded, self._runs = False, {}, None, 0

    def solve(self) -> None:
        group = adapter.system_of(self)
        if self._is_recorded is None:
            self._is_recorded = adapter.is_recorded(self)
        is_direct = self.pieces and not (group.under_complex_step or self._is_recorded or adapter.is_scaled(group))
        loop = self._direct_passes() if is_direct else Passes(self)
        try:
            with np.errstate(all="ignore"):
                passes = self._converge(loop, group.under_complex_step)
                loop.finish()
        except BaseException:
            self.converged[:] = False
            raise
        if self.converged.all():
            if self.options["iprint"] > 0:
                print(f"{self.SOLVER} Converged in {passes} iterations")
            return
        message = f"Solver '{self.SOLVER}' on system '{group.pathname}' failed to converge in {passes} iterations."
        if is_sampled := adapter.is_being_sampled(group):
            self.void()
        self.report_failure(message)
        if is_sampled:
            raise om.AnalysisError(message)

    def _direct_passes(self) -> DirectPasses:
        is_taped = may_tape(self._runs, self.points)
        self._runs += 1
        if is_taped not in self.direct:
            self.direct[is_taped] = DirectPasses(self, is_taped)
        return self.direct[is_taped]

    def _converge(self, loop: Passes, stepping: bool) -> int:
        found = zip(map(self.better_guess, self.feedback), self.guesses, strict=True)
        guess = np.concatenate([usual if x is None else x.reshape(usual.shape) for x, usual in found], axis=1)
        current = np.ascontiguousarray(np.where((self.converged | stepping)[:, None], loop.start(), guess))
        advance = self._plain_step if stepping else self._accelerated(guess, loop.is_taped)
        tolerance, is_printed = max(self.options["rtol"], self.enough), self.options["iprint"] > 1
        active, errors, passes = np.arange(self.points, dtype=np.int64), np.empty(self.points), 0
        for passes in range(1, self.options["maxiter"] + 1):
            advance(active, current, np.ascontiguousarray(loop.run([current])), passes, errors)
            if self._is_recorded:
                with Recording(type(self).__name__, passes, self) as iteration:
                    iteration.abs = iteration.rel = errors.max()
            if is_printed:
                print(f"{self.SOLVER} {passes} ; {errors.max():.9g}")
            self.converged[active] = errors < tolerance
            going_on = errors >= tolerance  # a point that is not finite even from its guesses never will be
            if not (count := np.count_nonzero(going_on)):
                break
            if count < len(active) and loop.retire(~going_on):
                active, current, errors = active[going_on], current[going_on], errors[going_on]
        return passes

    def _accelerated(self, guess: np.ndarray, is_taped: bool) -> Callable[..., None]:
        # News of the pressure passes up a chain of walls by one wall a pass, and the history must span the chain.
        least = _LONG_HISTORY if self.is_stiff else _HISTORY_IN_TIME if self.in_time else _HISTORY
        depth = min(max(least, len(self.feedback) // 4), _LONG_HISTORY)
        history = anderson.begun(guess, self._bounds, self.shares, depth, 100.0 if self.is_stiff else 3.0)
        return partial((compiled(KERNELS) if is_taped else anderson).advance, history)

    def _plain_step(self, _: object, current: np.ndarray, mapped: np.ndarray, passes: int, errors: np.ndarray) -> None:
        """In place of `anderson.advance`: a complex step converges with its derivative, and is not accelerated."""
        largest = np.maximum.reduceat(abs(mapped.real), self._bounds[:-1], axis=1) + 1e-30
        change, size = (
            (abs(x.imag) / largest.repeat(np.diff(self._bounds), axis=1)).max(axis=1)
            for x in (mapped - current, mapped)
        )
        errors[:] = change / (size + 1e-300)
        current += self.shares * (mapped - current)
