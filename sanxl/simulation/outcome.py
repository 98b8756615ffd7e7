"""What a run of the kernel gives."""

from dataclasses import dataclass, replace

import numpy as np

from sanxl.model.distributions import Floats
from sanxl.simulation import arrays
from sanxl.simulation.arrays import Network


@dataclass(frozen=True)
class Outcome:
    """Sums over `count` scenarios. Every property is a mean, with a row for each plan.

    Costs are those still to come, and times count from the status date.
    """

    network: Network
    count: int
    plan_sums: Floats
    node_sums: Floats
    samples: tuple[Floats, ...] = ()

    def __add__(self, other: "Outcome") -> "Outcome":
        return Outcome(
            self.network,
            self.count + other.count,
            self.plan_sums + other.plan_sums,
            self.node_sums + other.node_sums,
            self.samples + other.samples,
        )

    def without_samples(self) -> "Outcome":
        return replace(self, samples=())

    def per_plan(self, quantity: int) -> Floats:
        return self.plan_sums[:, quantity] / self.count

    def per_activity(self, quantity: int) -> Floats:
        return self.node_sums[:, quantity, :-1] / self.count

    def per_scenario(self, quantity: int | slice) -> Floats:
        return np.concatenate([kept[:, quantity] for kept in self.samples], axis=-1)

    @property
    def resource(self) -> Floats:
        return np.asarray(self.per_activity(arrays.COST).sum(axis=1))

    @property
    def tardiness(self) -> Floats:
        return self.per_plan(arrays.TARDINESS)

    @property
    def one_offs(self) -> Floats:
        return np.asarray(self.node_sums[:, arrays.FIXED].sum(axis=1) / self.count)

    @property
    def total(self) -> Floats:
        extras = self.one_offs + self.per_plan(arrays.OVERHEAD) - self.per_plan(arrays.BONUS)
        extras += self.per_plan(arrays.LATE_COSTS)
        return self.resource + self.tardiness + extras

    @property
    def objective(self) -> Floats:
        """What a search minimises: the cost less the payments, shifted to stay above 0.

        Without discounting no plan changes the fixed costs, and a large one would hide every gain.
        """
        network = self.network
        payments = network.payment + network.stage_payment.sum()
        shift = payments - self.per_plan(arrays.INCOME) if network.decay else -self.one_offs
        return self.total + shift + network.early_bonus * max(0.0, network.due_date)

    @property
    def gradient(self) -> Floats:
        """The objective's slope in ln(allocation)."""
        return self.per_activity(arrays.GRADIENT)


@dataclass(frozen=True)
class Watched:
    """One plan in each scenario. `draws` and `times` are by row, and the other two by node."""

    outcome: Outcome
    draws: Floats
    times: Floats
    staff: Floats
    work_ends: Floats
