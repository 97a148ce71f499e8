"""The arrays of the general kernel's annealing."""

from typing import Annotated, NamedTuple

import numpy as np

from mrcpsp_cp.native.records import Array, bundle, record
from mrcpsp_cp.placing.layout import Solution

GUIDE = record(  # of an activity
    earliest_start=np.int64,  # if resources did not count
    latest_finish=np.int64,  # likewise
    is_choosing=np.bool_,  # it takes the best of its modes, at the end of this step
)
MODE_PRICE = record(  # both in periods
    work=np.float64,  # for how long it would fill the scarce resources
    spending=np.float64,  # of the budgets
)
MODE_RATES = record(  # by which activities choose their modes, in one step
    gain=np.int64,  # the periods by which they hope to bring the end forward
    lateness=np.float64,  # the price of each period by which they miss that
    finish=np.float64,  # that of each period of their finish
    work=np.float64,
    spending=np.float64,
)


@bundle
class Lists(NamedTuple):
    """The order of the next pass, and the keys from which it is made."""

    keys: Annotated[Array, np.int64, "activities"]
    order: Annotated[Array, np.uint32, "activities"]
    unsorted: Annotated[Array, np.uint32, "activities"]
    counts: Annotated[Array, np.uint32, 256]


@bundle
class Annealing(NamedTuple):
    """The solution on the board is a trial, which may take the place of the `current` one."""

    current: Solution
    best: Solution
    lists: Lists
    guides: Annotated[Array, GUIDE, "activities"]
    mode_prices: Annotated[Array, MODE_PRICE, "modes"]
    end_prices: Annotated[Array, np.float64, "groups"]  # of each period past its due date
    mode_rates: Annotated[Array, MODE_RATES, 1]


@bundle
class Settings(NamedTuple):
    """A `GeneralPreset` says what most of these are. Times are in periods, and so is energy."""

    temperature: float
    usual_duration: float
    cost_price: float  # of a unit of cost
    work_price: float  # of finishing a period of scarce work one period later
    least_stretch: float
    least_share: float
    least_noise: float
    most_noise: float
    backward_share: float
    direct_share: float
    tilt_share: float
    hurry_share: float
    choice_share: float
    swap_share: float
    team_share: float
