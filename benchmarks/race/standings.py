"""What the laps of `race` come to."""

import math
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.tables import Table
from benchmarks.timing import SHIFT, shifted_mean

LIMITS = {"netlib": 30.0, "kennington": 30.0, "large": 120.0, "heavy": 120.0}  # what a miss counts
AUTO, IPM, SIMPLEX = "lpsolve auto", "lpsolve ipm", "lpsolve simplex"
ONE_THREAD, RELEASE = "lpsolve one thread", "lpsolve release"
DEFAULT = "lpsolve default"
HEADLINE = (AUTO, DEFAULT, IPM)
PEERS = ("Clp dual", "HiGHS simplex", "IPX", "HiPO")
GROUPS = (("netlib",), ("kennington", "large", "heavy"))
LONG = 2.0  # seconds; a solve that takes longer is run on one core too


class Race(NamedTuple):
    collection: str
    name: str
    laps: dict

    def seconds(self, *solvers):
        """The best time among those of them that ran."""
        times = [self.laps[solver].seconds for solver in solvers if solver in self.laps]
        return min(*times, LIMITS[self.collection])

    def lag(self, solver, *rivals):
        return (self.seconds(solver) + SHIFT) / (self.seconds(*rivals) + SHIFT)


def describe(race, ours=AUTO):
    times = (
        f"{name.removeprefix('lpsolve ')} {lap.seconds:.4f}" for name, lap in race.laps.items()
    )
    return f"{race.name:<14}{', '.join(times)}; ours by {race.laps[ours].solved_by}"


def mean(races, *solvers):
    return shifted_mean(race.seconds(*solvers) for race in races)


def summarise(races, in_full=True):
    def among(*collections):
        return [race for race in races if race.collection in collections]

    for collections in GROUPS:
        if chosen := among(*collections):
            against_the_fastest(chosen)
    if not in_full:
        return
    for collection in ("netlib", "kennington"):
        if chosen := among(collection):
            each_solver(chosen)
    if chosen := among("netlib", "kennington"):
        pivots(chosen)
    cores_and_memory(races)


def heading(races):
    print(f"\n{' + '.join(dict.fromkeys(race.collection for race in races))}, {len(races)} models")


def against_the_fastest(races, ours=HEADLINE, peers=PEERS):
    heading(races)
    fastest = mean(races, *peers)
    print(f"The fastest peer on each file: {fastest:.4f} s")
    for solver in ours:
        seconds = mean(races, solver)
        worst = sorted(races, key=lambda race: -race.lag(solver, *peers))[:3]
        lags = ", ".join(f"{race.lag(solver, *peers):.2f} on {race.name}" for race in worst)
        solved = sum(race.laps[solver].seconds < math.inf for race in races)
        print(f"{solver}: {solved} solved, {seconds:.4f} s, {seconds / fastest:.2f}; worst {lags}")
    if RELEASE in races[0].laps:
        print(f"{IPM} against the release: {mean(races, IPM) / mean(races, RELEASE):.2f}")


def each_solver(races):
    heading(races)
    table = Table("Solver", "Solved", "Mean, s", "auto's ratio to it")
    for solver in (solver for solver in races[0].laps if solver != ONE_THREAD):
        solved = sum(race.laps[solver].seconds < math.inf for race in races)
        seconds = mean(races, solver)
        table.row(solver, solved, f"{seconds:.4f}", f"{mean(races, AUTO) / seconds:.2f}")


def pivots(races):
    heading(races)
    rivals = [solver for solver in PEERS[:2] if solver in races[0].laps]
    ratio = mean(races, SIMPLEX) / mean(races, *rivals)
    print(f"{SIMPLEX} against the faster of {' and '.join(rivals)} on each file: {ratio:.2f}")
    # Clp's clock is too coarse for a quicker run.
    solvers = (SIMPLEX, *rivals)
    timed = [
        race
        for race in races
        if all(
            race.laps[each].seconds < math.inf and race.laps[each].iterations for each in solvers
        )
        and race.seconds(*rivals) >= 0.05
    ]
    for solver in solvers if timed else ():
        count = geometric_mean(race.laps[solver].iterations for race in timed)
        each = 1e6 * geometric_mean(race.seconds(solver) for race in timed) / count
        print(f"{solver}: {count:,.0f} pivots of {each:.0f} us, on the {len(timed)} longer runs")


def cores_and_memory(races):
    gains = {
        race.name: race.seconds(ONE_THREAD) / race.seconds(IPM)
        for race in races
        if ONE_THREAD in race.laps
    }
    if gains:
        listed = ", ".join(f"{name} {gain:.2f}" for name, gain in gains.items())
        print(f"\nAll cores against one: {geometric_mean(gains.values()):.2f} ({listed})")
    shares = [
        (race.laps[IPM].megabytes / race.laps["HiPO"].megabytes, race.name)
        for race in races
        if race.laps["HiPO"].seconds < math.inf
    ]
    if shares:
        share, name = max(shares)
        print(f"Peak memory against HiPO's, where it finished: at worst {share:.2f}, on {name}")
