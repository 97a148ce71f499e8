"""Links: drawn between bars, or typed as a list of predecessors."""

from dataclasses import replace
from functools import partial
from typing import Literal

from mrcpsp_cp.editor.edits.draft import Draft, Edit, Text
from mrcpsp_cp.plans.cells.links import Mention, mentions
from mrcpsp_cp.plans.cells.notation import Duration
from mrcpsp_cp.plans.cells.task_names import Directory
from mrcpsp_cp.plans.cells.text import without_item
from mrcpsp_cp.plans.parts import PlanLink, Task
from mrcpsp_cp.plans.tree import branch
from mrcpsp_cp.problem import InputError, LinkType


class AddLink(Edit):
    """Links two tasks, in place of any link of that type between them."""

    kind: Literal["add link"]
    predecessor: int
    successor: int
    type: LinkType = LinkType.FS

    def apply(self, draft: Draft) -> str:
        before = draft.task(self.predecessor)
        after = draft.task(self.successor)
        _require_apart(draft, before, after)
        ends = before.key, after.key, self.type
        others = [k for k in draft.plan.links if (k.predecessor, k.successor, k.type) != ends]
        draft.plan.links = [*others, PlanLink(*ends)]
        return f"Linked {before.label} to {after.label}"


class SetLink(Edit):
    """Gives the links between two tasks other `terms`, such as SS+2. Empty terms delete them."""

    kind: Literal["set link"]
    predecessor: int
    successor: int
    type: LinkType | None = None  # which of them, if not all
    terms: Text = ""

    def apply(self, draft: Draft) -> str:
        before = draft.task(self.predecessor)
        after = draft.task(self.successor)
        links = draft.plan.links
        old = [k for k in links if (k.predecessor, k.successor) == (before.key, after.key)]
        old = [link for link in old if self.type in (None, link.type)]
        if not old:
            raise InputError(f"{before.label} is not linked to {after.label}")
        draft.plan.links = [link for link in links if link not in old]
        if not self.terms:
            return f"Unlinked {before.label} from {after.label}"

        fault = f'"{self.terms}" is no kind of link. Write FS, SS, FF or SF, and any lag: SS+2 days'
        (mention, *_) = mentions(f"it {self.terms}", {"it": 0}.get, lambda _: fault)
        draft.plan.links.append(_link(draft, before, after, mention, old))
        return f"Changed the link from {before.label} to {after.label}"


def set_predecessors(draft: Draft, task: Task, text: str) -> None:
    """Replace a task's incoming links by those typed. One whose text is unchanged is kept as is."""
    plan = draft.plan
    old = [link for link in plan.links if link.successor == task.key]
    kept = []
    for link in old:
        if (rest := without_item(text, draft.cells.link(link, task))) is not None:
            kept.append(link)
            text = rest

    names = {j: other.name for j, other in enumerate(plan.tasks) if other.name}
    directory = Directory([(other.project, other.id) for other in plan.tasks], [names])
    for mention in mentions(text, partial(directory.find, project=task.project), directory.unknown):
        before = plan.tasks[mention.task]
        _require_apart(draft, before, task)
        if (link := _link(draft, before, task, mention, old)) not in kept:
            kept.append(link)
    plan.links = [*(link for link in plan.links if link.successor != task.key), *kept]


def _link(
    draft: Draft, before: Task, after: Task, mention: Mention, old: list[PlanLink]
) -> PlanLink:
    """The link that a typed predecessor stands for. Its lag keeps the old link's calendar."""
    calendar = next((link.calendar for link in old if link.predecessor == before.key), None)

    def length(text: str) -> Duration:
        sign = -1 if text[0] in "-\u2212\u2013" else 1
        unsigned = text.lstrip("+-\u2212\u2013 ")
        found = draft.cells.read_length(unsigned, calendar or after.calendar)
        return found._replace(minutes=sign * found.minutes)

    least = length(mention.lag) if mention.lag else Duration(0)
    kind = LinkType(mention.type.upper() or "FS")
    link = PlanLink(before.key, after.key, kind, least.minutes, is_elapsed=least.is_elapsed)
    if mention.most:
        most = length(mention.most)
        if most.minutes < least.minutes or (least.minutes and most.is_elapsed != least.is_elapsed):
            raise InputError(f"a lag cannot be from {mention.lag or 0} to {mention.most}")
        link = replace(link, max_lag=most.minutes, is_elapsed=most.is_elapsed)
    return link if link.is_elapsed else replace(link, calendar=calendar)


def _require_apart(draft: Draft, one: Task, other: Task) -> None:
    tasks = draft.plan.tasks
    if one.key == other.key:
        raise InputError(f"{one.label} cannot follow itself")
    if one.key in branch(tasks, other.key) or other.key in branch(tasks, one.key):
        raise InputError(f"{one.label} and {other.label} cannot be linked: one holds the other")
