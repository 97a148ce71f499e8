"""Counts what the runs show: their ends, and how often each rule is kept."""

from functools import cache

import numpy as np

from mrcpsp_cp.native.records import Array
from mrcpsp_cp.placing.run_layout import Batch
from mrcpsp_cp.problem import Instance, Link, Schedule
from mrcpsp_cp.problem.rules.calendar_links import CalendarLink

_MOST_KEPT = 50_000_000  # durations, for the correlations
_NEVER = np.iinfo(np.int32).max


class Tally:
    """`met` has the runs in which each date holds, by its kind and its activity."""

    def __init__(self, instance: Instance, schedule: Schedule, now: int, varying: Array) -> None:
        self._instance = instance
        self._varying = varying
        self._ends: list[Array] = []
        self._durations: list[Array] = []
        self.runs = 0
        self.critical = np.zeros(len(instance.activities), np.int64)
        self.dates = _dates(instance, schedule, now)
        self.met = {kind: np.zeros(len(dates), np.int64) for kind, dates in self.dates.items()}
        self.lags_kept = np.zeros(len(instance.back_links), np.int64)
        self.broken_runs = 0  # in which a pin or a maximal lag is not kept

    def add(self, batch: Batch) -> None:
        has_ended = batch.ends >= 0
        self._ends.append(np.where(has_ended, batch.ends, _NEVER))
        if self.runs * len(self._varying) < _MOST_KEPT:
            self._durations.append(batch.durations[:, self._varying])
        self.runs += len(batch.ends)
        self.critical += batch.critical

        is_broken = np.zeros(has_ended.sum(), bool)
        starts = batch.starts[has_ended]
        finishes = batch.finishes[has_ended]
        for kind, dates in self.dates.items():
            times = (starts if kind == "pin" else finishes)[:, list(dates)]
            is_met = times <= np.array(list(dates.values()))
            self.met[kind] += is_met.sum(axis=0)
            if kind == "pin":
                is_broken |= ~is_met.all(axis=1)
        for position, link in enumerate(self._instance.back_links):
            is_kept = _holds(link, starts, finishes)
            self.lags_kept[position] += is_kept.sum()
            is_broken |= ~is_kept
        self.broken_runs += int(is_broken.sum())

    @property
    def ends(self) -> Array:
        """Of the runs that end."""
        ends = np.concatenate(self._ends)
        return ends[ends < _NEVER]

    def influence(self) -> Array:
        """By activity, Spearman's correlation of its duration with the end."""
        influence = np.zeros(len(self.critical))
        columns = np.ascontiguousarray(np.concatenate(self._durations).T)
        ends = _centred_ranks(np.concatenate(self._ends)[: columns.shape[1]])
        for j, durations in zip(self._varying, columns, strict=True):
            ranks = _centred_ranks(durations)
            if scale := np.sqrt((ranks * ranks).sum() * (ends * ends).sum()):
                influence[j] = (ranks * ends).sum() / scale
        return influence


def _dates(instance: Instance, schedule: Schedule, now: int) -> dict[str, dict[int, int]]:
    """Work that has started, or is fixed in its tool, is as good as pinned."""
    staying = instance.marks.staying
    settled = instance.marks.fixed | instance.marks.done
    pinned = {*staying, *instance.pins, *schedule.started_before(instance, now)}
    activities = list(enumerate(instance.activities))
    return {
        "deadline": {
            j: a.deadline for j, a in activities if a.deadline is not None and j not in settled
        },
        "target": {j: a.target for j, a in activities if a.target is not None},
        "pin": {j: schedule.starts[j] for j in sorted(pinned)},
    }


def _holds(link: Link, starts: Array, finishes: Array) -> Array:
    before = starts[:, link.predecessor], finishes[:, link.predecessor]
    after = starts[:, link.successor], finishes[:, link.successor]
    if not isinstance(link, CalendarLink):
        return link.slack(before, after) >= 0
    slack = cache(link.slack)
    spans = (zip(first.tolist(), last.tolist(), strict=True) for first, last in (before, after))
    return np.array([slack(*pair) >= 0 for pair in zip(*spans, strict=True)], bool)


def _centred_ranks(values: Array) -> Array:
    """Equal values share the mean of their ranks."""
    values = values - values.min()
    if values.max() > len(values):
        _, values = np.unique(values, return_inverse=True)
    counts = np.bincount(values)
    return (np.cumsum(counts) - counts / 2 - len(values) / 2)[values]
