"""Smooth convex problems, each with SciPy's answer."""

import numpy as np
from scipy import optimize, sparse, special

MOMENTS, FACTORS, SECTORS = 4, 20, 10


class Entropy:
    """Σ x log x."""

    def value(self, x):
        return x @ np.log(x)

    def gradient(self, x):
        return np.log(x) + 1

    def hessian_vector(self, x, v):
        return v / x


def moment_problem(size):
    """The rows that give a distribution on a grid its total and its first moments."""
    grid = np.linspace(-1, 1, size)
    shape = np.exp(-20 * (grid - 0.4) ** 2) + 0.5 * np.exp(-30 * (grid + 0.3) ** 2)
    powers = np.vander(grid, MOMENTS + 1, increasing=True).T
    return powers, powers @ shape / shape.sum()


def entropy_by_scipy(powers, moments):
    """The optimum is exp(λᵀpowers), normalised, for the λ that minimises a function of few."""

    def dual(multipliers):
        exponents = multipliers @ powers[1:]
        value = special.logsumexp(exponents) - multipliers @ moments[1:]
        return value, powers[1:] @ special.softmax(exponents) - moments[1:]

    found = optimize.minimize(dual, np.zeros(MOMENTS), jac=True, options={"gtol": 1e-10})
    return special.softmax(found.x @ powers[1:])


class Portfolio:
    """½xᵀ(FFᵀ + D)x − rᵀx, over holdings x ≥ 0 that give each sector its share."""

    def __init__(self, size):
        rng = np.random.default_rng(0)
        self.loadings = rng.normal(0, 0.3, (size, FACTORS))
        self.loadings[:, 0] += 1  # the market
        self.own_risk, self.returns = rng.uniform(0.5, 5, size), rng.normal(0.1, 0.05, size)
        members = np.ones(size), (np.arange(size) % SECTORS, np.arange(size))
        self.sectors, self.shares = sparse.csr_array(members), np.full(SECTORS, 1 / SECTORS)

    def value(self, x):
        return x @ (self.hessian_vector(x, x) / 2 - self.returns)

    def gradient(self, x):
        return self.hessian_vector(x, x) - self.returns

    def hessian_vector(self, x, v):
        return self.loadings @ (v @ self.loadings) + self.own_risk * v

    def as_lcp(self):
        """In (x, u, y): u ≥ ±Fᵀx keeps M sparse, and each equation is two inequalities."""
        exposure, unit = sparse.csr_array(self.loadings.T), sparse.eye(FACTORS)
        rows = sparse.bmat(
            [[exposure, unit], [-exposure, unit], [self.sectors, None], [-self.sectors, None]]
        )
        hessian = sparse.diags(np.append(self.own_risk, np.ones(FACTORS)))
        q = [-self.returns, np.zeros(3 * FACTORS), -self.shares, self.shares]
        return sparse.bmat([[hessian, -rows.T], [rows, None]]), np.concatenate(q)

    def by_scipy(self):
        """Given the multipliers of the exposures and the sectors, each holding has a formula."""
        rows = sparse.csr_array(sparse.vstack([sparse.csr_array(self.loadings.T), self.sectors]))
        is_factor = np.arange(FACTORS + SECTORS) < FACTORS

        def holdings(multipliers):
            return np.maximum(self.returns - multipliers @ rows, 0) / self.own_risk

        def dual(multipliers):
            x, targets = holdings(multipliers), np.append(multipliers[:FACTORS], self.shares)
            value = self.own_risk @ x**2 / 2 + multipliers @ (targets / (1 + is_factor))
            return value, targets - rows @ x

        found = optimize.minimize(dual, 0.0 * is_factor, jac=True, options={"gtol": 1e-10})
        return holdings(found.x)
