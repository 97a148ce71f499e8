"""The critical chain runs through what holds the end, and not what is late by its own wish."""

from dataclasses import replace

import pytest

from mrcpsp_cp import Builder, solve
from mrcpsp_cp.report.chain import critical_chain
from mrcpsp_cp.report.explanation import savings_text


def chain_with_late(builder, late):
    instance = builder.build()
    activities = (replace(a, as_late_as_possible=a.id in late) for a in instance.activities)
    result = solve(replace(instance, activities=tuple(activities)), "exact")
    chain = critical_chain(result.instance, result.schedule)
    return {instance.activities[j].id for j in chain}


def test_a_late_milestone_at_the_end_does_not_hide_the_chain():
    builder = Builder().activity("dig", 3).activity("pour", 4, after="dig").activity("order", 1)
    assert chain_with_late(builder.activity("water", 0, after="order"), {"water"}) == {
        "dig",
        "pour",
    }


@pytest.mark.parametrize("after", [["order", "dig"], ["dig", "order"]])
def test_a_delivery_that_is_just_in_time_is_not_critical(after):
    builder = Builder().activity("order", 1).activity("dig", 3).activity("pour", 4, after=after)
    assert chain_with_late(builder, {"order"}) == {"dig", "pour"}


def test_a_late_task_without_slack_is_critical():
    builder = Builder().activity("dig", 3).activity("pour", 4, after="dig")
    assert chain_with_late(builder, {"dig", "pour"}) == {"dig", "pour"}


def test_a_milestone_that_sets_the_end_by_its_date_is_named():
    result = solve(Builder().activity("dig", 3).activity("opening", 0, release=9).build())
    assert savings_text([], result).startswith("Critical chain: opening\n")
