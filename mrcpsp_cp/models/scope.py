"""A subproblem with its fixed activities folded into windows, capacities and budgets."""

from dataclasses import dataclass

from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.network.profiles import Profiles
from mrcpsp_cp.network.windows import Window, Windows, earliest_ends, tighten


@dataclass(frozen=True)
class Scope:
    """What is left for a model to decide. `ends` are the earliest of the objective's groups."""

    subproblem: Subproblem
    windows: Windows
    profiles: Profiles
    budgets: dict[int, int]
    ends: list[int]

    @classmethod
    def of(cls, subproblem: Subproblem) -> "Scope | None":
        """None proves that the subproblem has no solution."""
        network = subproblem.network
        fixed = subproblem.fixed
        optional = subproblem.optional
        given = {j: Window.at(placement) for j, placement in fixed.items()}
        given |= subproblem.free
        for j, window in given.items():
            given[j] = window._replace(
                earliest_start=max(window.earliest_start, network.releases[j]),
                latest_finish=min(window.latest_finish, network.deadlines[j]),
                latest_start=min(
                    window.latest_start, network.open_pins.get(j, window.latest_start)
                ),
            )
        windows = tighten(network, given, subproblem.cutoff, optional)
        profiles = Profiles(network, fixed)
        if windows is None or any(min(profile.free) < 0 for profile in profiles.values()):
            return None

        budgets = {k: network.instance.resources[k].capacity for k in network.nonrenewables}
        charged = {j: m for j, m in subproblem.reserved.items() if j not in windows}
        for j, m in (charged | {j: placement.mode for j, placement in fixed.items()}).items():
            for k, amount in network.options[j][m].demands.items():
                if k in budgets:
                    budgets[k] -= amount

        certain = {j: window for j, window in windows.items() if j not in optional}
        certain |= {j: Window((), 0, 0, end) for j, end in optional.items() if j not in windows}
        free = {j: windows[j] for j in subproblem.free if j in windows}
        return cls(subproblem, free, profiles, budgets, earliest_ends(network, certain))

    def users(self) -> dict[int, list[int]]:
        """The free activities that may need each resource."""
        users: dict[int, list[int]] = {k: [] for k in (*self.profiles, *self.budgets)}
        for j, window in self.windows.items():
            options = self.subproblem.network.options[j]
            for k in {k for m in window.modes for k in options[m].demands}:
                users[k].append(j)
        return users

    def span(self, activities: list[int]) -> tuple[int, int]:
        """From the earliest start to the latest finish of some free activities."""
        windows = [self.windows[j] for j in activities]
        return min(w.earliest_start for w in windows), max(w.latest_finish for w in windows)
