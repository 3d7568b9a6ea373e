"""Convergence of a loop of components, point by point."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from openmdao.recorders.recording_iteration_stack import Recording

from coolpanel import om
from coolpanel.groups.assembly import adapter
from coolpanel.groups.assembly.passes import DirectPasses, Passes, Wired
from coolpanel.groups.assembly.stage import may_tape

_HISTORY, _HISTORY_IN_TIME, _LONG_HISTORY = 4, 20, 30  # passes that guide the next
_PATIENCE = 60  # passes before a point that is still far off starts again from its guesses, with damping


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
        super().__init__(maxiter=4 * _PATIENCE, rtol=1e-10, iprint=-1, reraise_child_analysiserror=True)
        self.feedback, self.points, self.pieces = feedback, points, pieces
        self.begin_again(guesses)
        self.shares = np.repeat([damping.get(name, 1.0) for name in feedback], [each.shape[1] for each in self.guesses])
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
        widths = [each.shape[1] for each in self.guesses]
        starts = np.cumsum([0, *widths[:-1]])
        current = np.where((self.converged | stepping)[:, None], loop.start(), guess)
        # News of the pressure passes up a chain of walls by one wall a pass, and the history must span the chain.
        least = _LONG_HISTORY if self.is_stiff else _HISTORY_IN_TIME if self.in_time else _HISTORY
        depth = min(max(least, len(widths) // 4), _LONG_HISTORY)
        history, active = _History(self.points, sum(widths), depth, self.is_stiff), np.arange(self.points)
        passes, was_lost = 0, np.zeros(self.points, bool)
        for passes in range(1, self.options["maxiter"] + 1):
            image = loop.run([current[:, start : start + width] for start, width in zip(starts, widths, strict=True)])
            change = image - current
            scale = np.repeat(np.maximum.reduceat(abs(image.real), starts, axis=1) + 1e-30, widths, axis=1)
            error = (abs(change.real) / scale).max(axis=1)
            if stepping:  # a complex step converges with its derivative, and is not accelerated
                error = (abs(change.imag) / scale).max(axis=1) / ((abs(image.imag) / scale).max(axis=1) + 1e-300)
            if self._is_recorded:
                with Recording(type(self).__name__, passes, self) as iteration:
                    iteration.abs = iteration.rel = error.max()
            if self.options["iprint"] > 1:
                print(f"{self.SOLVER} {passes} ; {error.max():.9g}")
            self.converged[active] = settled = error < max(self.options["rtol"], self.enough)
            # A point that is not finite even from its guesses never will be.
            finished = settled | (was_lost & ~np.isfinite(error))
            if finished.all() or passes == self.options["maxiter"]:
                break
            if self.is_stiff:
                change = self.shares * change
                image = current + change
            current = image if stepping else history.extrapolate(image, change, scale, error, passes)
            was_lost = ~np.isfinite(error)
            lost = was_lost | ((error > 1e-4) & (passes == _PATIENCE))
            if lost.any() and not stepping:
                current[lost] = guess[active[lost]]
                history.forget(lost)
            if 5 * np.count_nonzero(finished) > len(finished) and loop.retire(finished):
                active, current, was_lost = active[~finished], current[~finished], was_lost[~finished]
                history.keep(~finished)
        return passes


class _History:
    """The last few passes, from which the next guess is the mix with the least residual."""

    def __init__(self, points: int, size: int, depth: int, is_stiff: bool) -> None:
        self.images, self.changes = np.zeros((2, points, depth, size))
        self.growth = np.full(points, 100.0 if is_stiff else 3.0)  # of the error, at which a history is dropped
        self.image, self.change, self.scale = np.ones((3, points, size))
        self.error = np.zeros(points)  # zero makes the next pass the first of a new history

    def forget(self, points: np.ndarray) -> None:
        self.error[points] = 0.0

    def keep(self, points: np.ndarray) -> None:
        vars(self).update({name: array[points] for name, array in vars(self).items()})

    def extrapolate(
        self, image: np.ndarray, change: np.ndarray, scale: np.ndarray, error: np.ndarray, passes: int
    ) -> np.ndarray:
        newest = passes % self.images.shape[1]
        self.images[:, newest] = image - self.image
        self.changes[:, newest] = (change - self.change) / self.scale
        # Far from the solution, old passes say little about the next one.
        fresh = ~(error < np.minimum(self.growth * self.error, self.growth / 10))
        self.image, self.change, self.error = image, change, error
        images, changes = self.images[:, : passes + 1], self.changes[:, : passes + 1]  # the rest are still zero
        if fresh.any():
            images[fresh] = changes[fresh] = 0.0
            self.scale[fresh] = scale[fresh]
        gram = changes @ changes.swapaxes(1, 2)
        diagonal = np.einsum("pii->pi", gram)
        diagonal += 1e-9 * diagonal + 1e-30
        weights = np.linalg.solve(gram, changes @ (change / self.scale)[..., None]).swapaxes(1, 2)
        step = (weights @ images)[:, 0]
        if passes > _PATIENCE:  # a point that is still unsettled is likely to be swinging, so damp it
            step += 0.5 * (change - (weights @ changes)[:, 0] * self.scale)
        reach = abs(image) / 2  # so that no pressure or temperature changes sign
        return image - np.minimum(np.maximum(step, -reach), reach)
