"""What each kind of proof shows, in the words of every report."""

from lpsolve_cli.core.result import Status

RAY_PROOFS = {
    Status.INFEASIBLE: "a checked ray combines the rows into one that no point can satisfy",
    Status.UNBOUNDED: "a checked ray improves the objective for ever from a feasible point",
}
CERTIFICATIONS = {
    "exact": "exact: proved in rational arithmetic",
    "basis": "basis: its signs are right in twice the precision",
    "tolerance": "tolerance: only the check's tolerances vouch for it",
}
EXACT_PROOFS = {
    Status.OPTIMAL: "exact: the values and their duals are optimal, with no tolerance",
    Status.INFEASIBLE: "exact: a ray combines the rows into one that no point can satisfy",
    Status.UNBOUNDED: "exact: a ray improves the objective for ever from a feasible point",
}


def describe_exact_proof(status: Status, has_ray: bool) -> str:
    if status == Status.INFEASIBLE and not has_ray:
        return "exact: bounds cross, so that no value lies between them"
    return EXACT_PROOFS[status]
