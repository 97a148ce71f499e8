"""The largest input that is accepted. Within these, every sum fits a 64-bit integer."""

from enum import Enum

from mrcpsp_cp.problem.errors import InputError


class Limit(Enum):
    """Each member holds its largest value and what that value counts."""

    PLAN_BYTES = 256_000_000, "bytes in a saved plan"
    FILE_BYTES = 32_000_000, "bytes in a file"
    UNPACKED_BYTES = 128_000_000, "bytes when unpacked"
    ARCHIVE_BYTES = 4_000_000_000, "bytes in an unpacked archive"
    ROWS = 400_000, "rows in a table"
    CELLS = 5_000_000, "cells in a sheet"
    ACTIVITIES = 50_000, "activities"
    MODES = 100, "modes for one activity"
    ALL_MODES = 250_000, "modes in all"
    LINKS = 1_000_000, "links"
    RESOURCES = 2_000, "resources"
    PEOPLE = 1_000, "people with skills"
    SKILLS = 200, "skills"
    PROJECTS = 1_000, "projects"
    AMOUNT = 10**13, "units of a resource"
    HORIZON = 10**9, "periods"
    PORTFOLIO_HORIZON = 40_000_000, "periods in a portfolio, or with targets"
    WEIGHT = 10**6, "as a weight"
    LATENESS = 4 * 10**10, "as the sum of the weights times the horizon"
    COST = 10**18, "as the highest cost, in its smallest unit"

    @property
    def most(self) -> int:
        return self.value[0]

    def enforce(self, count: int) -> None:
        if count > self.most:
            raise InputError(f"{count:,} {self.value[1]} is more than the limit of {self.most:,}")
