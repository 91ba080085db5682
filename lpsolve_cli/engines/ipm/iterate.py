"""A point of the homogeneous self-dual embedding, or a direction in it."""

import numpy as np

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.forms.standard_form import StandardForm
from lpsolve_cli.linalg.team import Team
from lpsolve_cli.linalg.vectors import assign, axpby, dot


class Iterate:
    """primal = (x, z, τ) and dual = (s, w, κ), with the row duals y. It starts as zeros.

    z is the slack in the upper bounds and w its multiplier. Past the free columns, whose s stays
    zero, the two vectors line up in complementarity pairs; `left` and `right` are those parts.
    Loops over it are shared by `team`.
    """

    def __init__(self, form: StandardForm, team: Team | None = None) -> None:
        n, self.team = form.columns, team or Team()
        self.primal, self.dual = np.zeros((2, n + form.boxed + 1))
        self.y = np.zeros(form.rows)
        self.x, self.z = self.primal[:n], self.primal[n:-1]
        self.s, self.w = self.dual[:n], self.dual[n:-1]
        self.left, self.right = self.primal[form.free :], self.dual[form.free :]
        self.vectors = self.primal, self.dual, self.y
        self.pairs = len(self.left)
        self._boxed = form.boxed_columns

    @property
    def tau(self) -> float:
        return self.primal[-1]

    @property
    def kappa(self) -> float:
        return self.dual[-1]

    def mu(self) -> float:
        """μ = (xᵀs + zᵀw + τκ) / pairs."""
        return dot(self.left, self.right, self.team) / self.pairs

    def move(self, direction: "Iterate", primal_step: float, dual_step: float) -> None:
        """Take a step. Unequal lengths give the two sides different τ, so one side is rescaled to
        the smaller, and κ moves with the length that gave it."""
        primal_tau = self.tau + primal_step * direction.tau
        dual_tau = self.tau + dual_step * direction.tau
        kappa = self.kappa + (primal_step if primal_tau < dual_tau else dual_step) * direction.kappa
        primal_scale = dual_tau / primal_tau if dual_tau < primal_tau else 1.0
        dual_scale = primal_tau / dual_tau if primal_tau < dual_tau else 1.0
        axpby(self.primal, primal_scale, primal_scale * primal_step, direction.primal, self.team)
        axpby(self.dual, dual_scale, dual_scale * dual_step, direction.dual, self.team)
        axpby(self.y, dual_scale, dual_scale * dual_step, direction.y, self.team)
        self.dual[-1] = kappa

    def to_point(self) -> Point:
        """The solution of the standard form that this point stands for."""
        scale = 1 / self.tau
        x, y, z = np.empty_like(self.x), np.empty_like(self.y), np.empty_like(self.s)
        for scaled, vector in ((x, self.x), (y, self.y), (z, self.s)):
            assign(scaled, scale, vector, self.team)
        axpby(z[self._boxed], 1.0, -scale, self.w, self.team)
        return Point(x, y, z)
