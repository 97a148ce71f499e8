"""The dates that links and calendars alone give, as a planning tool works them out."""

from mrcpsp_cp.problem import Instance
from mrcpsp_cp.problem.critical_path.forward_pass import Span, Spans, due_times, forward_pass


def tool_spans(instance: Instance) -> dict[int, Span]:
    """Each activity as early as it can be, and then those that ask for it as late."""
    firm = [[link for link in into if not link.is_soft] for into in instance.links_into]
    lengths = {j: instance.lengths(j) for j in instance.order}
    spans = forward_pass(lengths, instance.releases, firm) or {}
    end = max(finish for _, finish in spans.values())
    for j in reversed(instance.order):
        activity = instance.activities[j]
        if activity.as_late_as_possible:
            latest = end if activity.deadline is None else min(end, activity.deadline)
            spans[j] = max(spans[j], last_span(instance, j, latest, spans) or (0, 0))
    return spans


def last_span(instance: Instance, j: int, end: int, spans: Spans) -> Span | None:
    """An activity's latest span in its first mode, by this end and before its successors."""
    return instance.length(j, 0).latest(*due_times(instance.links_from[j], spans, end, end))
