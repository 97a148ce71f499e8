"""Where a started task lies in time."""

from typing import NamedTuple

from mrcpsp_cp.plans.parts import Moment


class Course(NamedTuple):
    """`until` is when a finished task ended, and else when what remains of it goes on.

    There are minutes in `remainders` for each mix of people that could be on it.
    """

    began: Moment
    until: Moment
    remainders: tuple[int, ...] = ()
