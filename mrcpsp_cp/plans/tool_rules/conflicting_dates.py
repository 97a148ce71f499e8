"""Fixed and latest dates that the links may contradict. A planning tool never refuses those."""

from collections.abc import Collection
from dataclasses import replace

from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.problem import Instance, Link
from mrcpsp_cp.problem.critical_path.forward_pass import Span, first_span


class Dates:
    """Settles dates against links in one pass. `fixed` has the spans of what stays where it is.

    Links into those give way, at once if they cannot hold even without resources, and otherwise
    only if the search must. So do latest dates, which then become targets, but for those of the
    `firm` activities, which are from no planning tool.
    """

    def __init__(
        self,
        instance: Instance,
        fixed: Collection[int],
        started: Collection[int],
        losses: Losses,
        *,
        dates_beat_links: Collection[int],
        firm: Collection[int],
    ) -> None:
        self._instance = instance
        has_breaks = any(resource.has_breaks for resource in instance.resources)
        self._unlimited = instance.without_limits() if has_breaks else instance
        self._losses = losses
        self._firm = firm
        self._activities = list(instance.activities)
        self._spans: dict[int, Span] = {}
        self._broken: set[Link] = set()
        self.fixed: dict[int, Span] = {}
        for j in instance.order:
            if j in started:
                self._spans[j] = instance.first_span(j, 0, instance.releases[j])
            elif j in fixed:
                self._fix(j, instance.first_span(j, 0, instance.releases[j]))
            else:
                self._place(j, beats_links=j in dates_beat_links)

    def _place(self, j: int, *, beats_links: bool) -> None:
        instance = self._unlimited
        activity = self._activities[j]
        links = instance.links_into[j]
        self._spans[j] = first_span(instance.lengths(j), instance.releases[j], links, self._spans)
        deadline = activity.deadline
        if deadline is None or j in self._firm:
            return
        self._activities[j] = activity = replace(activity, is_deadline_soft=True)
        if self._spans[j][1] <= deadline:
            return
        last = self._instance.length(j, 0).latest(deadline, deadline)
        if beats_links and len(activity.modes) == 1 and last and last[0] >= 0:
            self._fix(j, last)
        else:
            self._activities[j] = activity.relaxed()
            loss = "latest dates that the links cannot meet are read as targets"
            self._losses.add(loss, instance.label(j))

    def _fix(self, j: int, span: Span) -> None:
        self._spans[j] = self.fixed[j] = span
        start, finish = span
        self._activities[j] = replace(
            self._activities[j],
            release=start,
            deadline=finish,
            is_deadline_soft=False,
            as_late_as_possible=False,
        )
        for link in self._instance.links_into[j]:
            if link.slack(self._spans[link.predecessor], span) < 0:
                self._broken.add(link)
                loss = "links give way to the fixed date of their successor"
                names = self._instance.label(link.predecessor), self._instance.label(j)
                self._losses.add(loss, " to ".join(names))

    def instance(self) -> Instance:
        instance = self._instance
        links = (
            replace(link, is_soft=True) if link.successor in self.fixed else link
            for link, timed in zip(instance.links, instance.timed_links, strict=True)
            if link.successor not in self.fixed or timed not in self._broken
        )
        return instance.with_dates(tuple(self._activities), tuple(links))
