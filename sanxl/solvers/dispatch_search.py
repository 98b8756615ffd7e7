"""The default method within limits on resources: an evolution strategy on fresh scenarios.

The cost jumps whenever two activities change places, so there is no gradient to follow. Pairs of
opposite trial plans each meet their own scenarios, and their differences point downhill.
"""

import numpy as np

from sanxl.model.distributions import Floats
from sanxl.progress import SEARCHING, Progress
from sanxl.simulation import arrays
from sanxl.simulation.arrays import Plans
from sanxl.simulation.scenarios import Scenarios, Stream
from sanxl.simulation.simulator import Simulator
from sanxl.solvers.dispatch_space import DispatchSpace
from sanxl.solvers.method import Answer

_PAIRS, _BATCHES, _FEWEST_STEPS = 64, 2, 20
_FIRST_DRAW = 2**20  # past those of every other search
# The trials that the search may make: so many for each activity, or as this much effort allows.
_TRIALS_PER_ACTIVITY, _EFFORT, _FEWEST_TRIALS = 12_000, 1.2e9, 60_000
_WIDEST, _NARROWEST = 0.13, 0.05  # the trials' spread, in the unit cube
_LONGEST_STEP, _MOMENTUM = 0.012, 0.8
_SHORTFALL_PENALTY = 100  # each point of confidence that a plan lacks, as a share of its cost


def effort_of(simulator: Simulator) -> float:
    """Of one scenario. Each event goes down a list that grows with the project."""
    nodes = len(simulator.activities)
    return nodes * (20 + nodes / 6) * (4 if simulator.dated else 1)


def search_dispatch(
    simulator: Simulator,
    unlimited: Floats,
    confidence: float | None,
    progress: Progress,
    share: float = 1.0,
) -> Answer:
    """`unlimited` is the best allocation without limits. `share` of the usual effort is spent."""
    space, sampler = DispatchSpace(simulator), simulator.sampler
    count = int(np.clip(0.02 * _EFFORT / effort_of(simulator), 256, 2**15))
    check = sampler.for_tuning(count, _FIRST_DRAW - 1, parts=2)
    aim = confidence and min(confidence + 0.006, (1 + confidence) / 2)

    def merits(points: list[Floats], scenarios: Scenarios) -> Floats:
        outcome = simulator.run(space.plans(np.array(points), as_printed=True), scenarios)
        shortfall = np.maximum(0, (aim or 0) - outcome.per_plan(arrays.ON_TIME))
        return np.asarray(outcome.objective * (1 + _SHORTFALL_PENALTY * shortfall))

    starts = [
        space.point(wanted, least, simulator.usual_priority(wanted))
        for wanted in (unlimited, simulator.current, np.sqrt(unlimited * simulator.highest))
        for least in (1.0, 0.5)
    ]
    found = [
        starts[merits(starts, sampler.for_tuning(count // 4, _FIRST_DRAW - 2, parts=2)).argmin()]
    ]
    ideal = simulator.without_limits().run(unlimited, check).objective[0]
    if space.free.any() and not np.isclose(merits(found, check)[0], ideal, rtol=2e-4):
        trials = min(
            _TRIALS_PER_ACTIVITY * len(unlimited),
            max(_FEWEST_TRIALS, _EFFORT / effort_of(simulator)),
        )
        found += _evolve(
            simulator,
            space,
            found[0],
            max(_FEWEST_STEPS, int(share * trials / (2 * _PAIRS * _BATCHES))),
            aim,
            progress,
        )
    plan = space.plans(found[merits(found, check).argmin()], as_printed=True)
    return Answer(plan, float(simulator.run(plan, check).total[0]))


def retuning_steps(simulator: Simulator, searches: int) -> int:
    """For each of so many short searches. It is 0 where they would be too short to help."""
    trials = min(
        _TRIALS_PER_ACTIVITY * len(simulator.activities) / 2,
        _EFFORT / (4 * searches * effort_of(simulator)),
    )
    steps = int(trials / (2 * _PAIRS * _BATCHES))
    return steps if steps >= _FEWEST_STEPS else 0


def retuned(simulator: Simulator, plan: Plans, steps: int, progress: Progress) -> Plans:
    """The plan after a short search from it, unless that is no cheaper."""
    space = DispatchSpace(simulator)
    if not steps or not space.free.any():
        return plan
    point = _evolve(simulator, space, space.point_near(plan), steps, None, progress)[-1]
    plans = plan, space.plans(point, as_printed=True)
    check = simulator.sampler.for_tuning(2048, _FIRST_DRAW - 1, parts=2)
    return min(plans, key=lambda each: simulator.run(each, check).objective[0])


def _evolve(
    simulator: Simulator,
    space: DispatchSpace,
    point: Floats,
    steps: int,
    aim: float | None,
    progress: Progress,
) -> list[Floats]:
    """Some points from late in the search, for the caller to choose among."""
    sampler, generator, free = simulator.sampler, simulator.sampler.generator(), space.free
    # With certain work a second batch would tell nothing new, and the best trial is a true best.
    batches, steps = (1, 2 * steps) if sampler.is_certain else (_BATCHES, steps)
    velocity, noise = np.zeros_like(point), np.zeros((_PAIRS, len(point)))
    path, best, least, late_price = [], point, np.inf, 0.0
    for step in range(steps):
        progress(SEARCHING, step / steps)
        left = 1 - step / steps
        noise[:, free] = generator.standard_normal((_PAIRS, int(free.sum())), np.float32)
        spread = _NARROWEST + (_WIDEST - _NARROWEST) * left
        trials = (point + spread * np.stack([noise, -noise], axis=1).reshape(2 * _PAIRS, -1)).clip(
            0, 1
        )
        scenarios = [
            b
            for n in range(batches)
            for b in sampler.replicate(Stream.TUNING, ((_FIRST_DRAW + step) << 32) + n, _PAIRS)
        ]
        outcome = simulator.run(space.plans(trials, sampler.is_certain), scenarios, in_pairs=True)
        costs, chances = outcome.objective, outcome.per_plan(arrays.ON_TIME)
        if aim:  # a price on being late, which rises until the target is met
            late_price = max(0.0, late_price + 0.05 * float(costs.mean() * (aim - chances.mean())))
            costs = costs + late_price * (1 - chances)
        if (
            sampler.is_certain
            and (merit := costs * (1 + _SHORTFALL_PENALTY * bool(aim) * (1 - chances))).min()
            < least
        ):
            best, least = trials[merit.argmin()], merit.min()
        differences = costs[0::2] - costs[1::2]
        slope = differences @ noise / (np.linalg.norm(differences) or 1.0)
        velocity = _MOMENTUM * velocity + (1 - _MOMENTUM) * slope
        point = (point - _LONGEST_STEP * (0.1 + 0.9 * left) * velocity).clip(0, 1)
        path.append(point)
    return [best, point, *(np.mean(path[-(len(path) // part) :], axis=0) for part in (4, 10))]
