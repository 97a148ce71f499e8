"""The tuned numbers of our own searches, each with the instances that it was tuned on.

None of those is in a benchmark panel. No proof rests on any number here. The published methods keep
their papers' numbers in their own `Params`, and `models.tuning` has CP-SAT's settings.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple


class Allowance(NamedTuple):
    """A share of the time that is left, up to so many seconds."""

    share: float
    seconds: float


# The packed kernel's annealing


@dataclass(frozen=True)
class AnnealingPreset:
    """Temperatures and prices are in periods of makespan."""

    tuned_on: str
    hot: float = 0.65
    cold: float = 0.018

    # Moves
    moves: int = 3  # at each position
    mode_share: float = 0.93  # of the moves, those that change a mode
    both_share: float = 0.22  # of those, the ones that also put the activity later
    reach: int = 30  # the most positions that a move spans
    lookback: int = 3  # how far before the sweep's front an activity may start
    patience: float = 0.22  # how far past its threshold a move is followed before it is given up
    optimism: float = 0.0  # and further, for each period that its mode wins back of a lateness
    levelling: float = 1.0  # 1 divides a change of score by the projects still to end; 0 does not

    # The price of work
    work_price: float = 0.12  # of a further period of work at the start of the schedule
    work_price_rise: float = 0.8  # what that price gains by the end
    scarcity: float = 6.0  # a resource's work is weighted by its utilisation to this power
    pressure: float = 2.3  # the price of work is multiplied by the top utilisation to this power

    # The price of delay
    delay_price: float = 0.6  # of putting all the work of `span` activities a period later
    span: int = 100
    least_work: float = 0.07  # an activity's delay counts this share of the mean work on top
    lightness: float = 0.8  # that price is divided by the work of the group to this power
    closing: float = 5.0  # and is so many times higher at its project's end
    closing_periods: float = 11.0

    # The longest path
    urgency: float = 0.2  # the price of each period by which an activity is too late for a record
    criticality: float = 11.0  # it is multiplied by that path's share of the makespan to this power
    path_price: float = 0.0  # of each period by which a path through it outgrows the makespan

    # Penalties on overspent budgets
    first_penalty: float = 1.0  # as a multiple of the usual
    overspent_share: float = 0.5  # they settle where each budget is overspent this often
    penalty_step: float = 0.05  # how fast they move there
    refund: float = 0.0  # the share of its penalty that a unit of budget earns if left unspent

    # A population, where an episode has time for one
    most_members: int = 0
    rounds_per_member: int = 400  # of sweeps there and back, which decide how many there are
    founding_share: float = 0.2  # of the episode, for annealing the first members
    quench_rounds: int = 9  # for each child
    quench_share: float = 0.4  # of the range of temperatures, from its cold end


ANNEALING = {
    "makespan": AnnealingPreset(
        tuned_on="MMLIB50, MMLIB100 and MMLIB+, by stochastic search",
        hot=0.55,
        cold=0.013,
        mode_share=0.86,
        both_share=0.18,
        reach=25,
        patience=0.3,
        optimism=0.65,
        work_price_rise=0.88,
        scarcity=8,
        pressure=4,
        delay_price=0.9,
        least_work=0.13,
        urgency=0.14,
        path_price=1.0,
        overspent_share=0.62,
        penalty_step=0.038,
        refund=0.57,
        most_members=200,
    ),
    "large makespan": AnnealingPreset(
        tuned_on="MPLIB", reach=20, lookback=5, patience=0.1, scarcity=10, span=30
    ),
    "lateness": AnnealingPreset(
        tuned_on="MISTA, by stochastic search",
        hot=1.5,
        cold=0.08,
        moves=2,
        mode_share=0.58,
        reach=45,
        lookback=8,
        patience=0.13,
        levelling=0.25,
        work_price=0.8,
        work_price_rise=0.0,
        pressure=0.0,
        delay_price=0.3,
        urgency=0.0,
        overspent_share=0.13,
    ),
    "cost": AnnealingPreset(
        tuned_on="MMLIB, with a budget as the cost", hot=1.2, cold=0.03, patience=0.6, urgency=0.0
    ),
    "maximal lags": AnnealingPreset(tuned_on="UBO", hot=20, cold=0.08, mode_share=0.5, reach=60),
}
ANNEALING["single mode"] = replace(
    ANNEALING["makespan"],
    tuned_on="j120, where a population loses",
    hot=0.74,
    cold=0.032,
    moves=2,
    reach=37,
    patience=0.25,
    delay_price=1.0,
    least_work=0.065,
    urgency=0.21,
    path_price=0.62,
    most_members=0,
)
ANNEALING["small single mode"] = replace(
    ANNEALING["single mode"], tuned_on="hard j60 instances, by hand", hot=1.2, cold=0.2
)
LARGE = 500
"""Activities. Beyond this the makespan has the preset "large makespan"."""

BRIEF_ANNEALING = replace(
    ANNEALING["makespan"],
    tuned_on="MMLIB, under budgets of 1,000 to 50,000 schedules",
    hot=0.4,
    cold=0.03,
    moves=1,
    mode_share=0.93,
    both_share=0.28,
    reach=20,
    patience=2.0,
    work_price=0.3,
    delay_price=1.0,
    first_penalty=2.0,
    overspent_share=0.33,
    penalty_step=0.8,
)
"""A short search follows each move further, and its penalties must settle within a few sweeps."""

BRIEF = 3000
LONG = 50_000
"""Schedules for each activity. Between them "makespan" and `BRIEF_ANNEALING` are blended."""

VARIATIONS: tuple[dict[str, float], ...] = (
    {},
    {"patience": 1.6, "overspent_share": 0.85, "penalty_step": 3},
    {"delay_price": 0.35, "patience": 3, "hot": 0.5},
    {"work_price": 0, "work_price_rise": 0.25, "patience": 2},
    {"cold": 4, "hot": 0.6, "overspent_share": 0.6},
    {"delay_price": 2, "work_price": 3, "mode_share": 0.7, "both_share": 2},
)
"""Factors on a preset, each of which suits some instances best. Episodes try them in turn."""


@dataclass(frozen=True)
class ProjectOrderPreset:
    tuned_on: str = "MISTA, where it gains up to 3%"
    share: float = 0.3  # of an episode
    rounds: int = 10
    stages: tuple[float, float] = 0.3, 0.7  # the part of the cooling that refits the modes
    temperature: float = 0.003  # as a share of the total delay


PROJECT_ORDER = ProjectOrderPreset()


# The general kernel's annealing


@dataclass(frozen=True)
class GeneralPreset:
    """Temperatures and noise are in mean durations."""

    tuned_on: str = "the sites of `planner_like.py`, and real plans with their capacities varied"
    hot: float = 0.7
    cold: float = 0.015
    meetings: int = 100  # in an episode, at which each core goes on from the best of all

    # Of the steps, those that shake the backward list, and those that have no backward pass
    backward_share: float = 0.45
    direct_share: float = 0.1

    # How a step shakes the list. What these shares leave adds noise
    tilt_share: float = 0.2  # it orders a stretch more by its links
    hurry_share: float = 0.08  # it moves one activity, or one group of the objective
    swap_share: float = 0.4  # before those, if the list goes forward: it changes one mode at random

    # Noise: its stretch of the plan, its share of the activities there, and its size
    least_stretch: float = 0.03
    least_share: float = 0.04
    least_noise: float = 1.0
    most_noise: float = 200.0
    choice_share: float = 0.7  # how often those activities choose their modes anew
    team_share: float = 0.5  # and their teams

    # The energy counts the mean finish of the scarce resources' work too
    work_price: float = 0.5
    scarcity: float = 6.0  # a resource's work is weighted by its utilisation to this power


GENERAL = GeneralPreset()
GENERAL_FOR_LATENESS = replace(
    GENERAL,
    tuned_on="the same sites, with targets or with a schedule that has been disturbed",
    hot=4.0,
    cold=0.05,
    backward_share=0.15,
    direct_share=0.7,
    tilt_share=0.1,
    hurry_share=0.5,
    least_stretch=0.01,
    least_share=0.01,
)


# Teams


@dataclass(frozen=True)
class TeamPreset:
    tuned_on: str = "MSPSP's set 1b and MSLIB1"

    most_to_pack: int = 100  # activities; with more, the general kernel does better

    # Annealing in the packed kernel, in periods of makespan
    hot: float = 0.5
    cold: float = 0.1
    mode_share: float = 0.4  # of the moves on an activity that has a choice
    taste_share: float = 0.2  # of the others, those that change whom it prefers and not its place
    afresh_share: float = 0.3  # of the moves, those after which later activities choose anew too
    patience: float = 4.0  # how much too long a schedule may be, and still be justified
    tastes: int = 256  # orders of the people
    noise: float = 0.5  # in the noisiest of them, as a share of the mean price

    # Who runs when
    first_episode: float = 0.005  # seconds for each activity; each further one doubles the time
    bound: Allowance = Allowance(0.4, 20.0)  # for the relaxation
    largest_model: int = 20_000  # activities times kinds of people
    small_model: int = 250  # then it does so at any gap


TEAMS = TeamPreset()


# The dynamic program


@dataclass(frozen=True)
class DynamicPreset:
    tuned_on: str = "hard instances of j30 and MMLIB50, where the optimum is flat"
    memory: int = 2 * 10**9  # bytes
    smallest_part: int = 5000  # states; a layer that outgrows the memory is halved down to this

    # Prices
    threshold: int = 2000  # a layer of more states gets new prices
    steps_per_state: int = 200  # of pricing in a round; expanding a state takes about 600
    rounds: int = 3
    worthwhile: float = 0.15  # the share of a layer that a round must prune, for another to follow
    pool: int = 64  # the most prices that are tried on each state
    near: float = 1.0  # periods; a sample that cannot come so near to being pruned is given up
    gap: float = 0.05  # periods; a sample's prices need come no nearer to the best
    steps: int = 1_000_000  # the most for one sample's or tail's prices
    root_steps: int = 4_000_000  # in each slice of pricing the whole instance
    root_slices: int = 25
    root_gap: float = 0.02

    # From one cutoff to the next
    growth: float = 6.0  # of the states, with each period added to the cutoff
    least_growth: float = 3.0  # the same at its least, on the open j60 instances
    slow_growth: float = 2.0  # below this the step from cutoff to cutoff doubles
    telling_states: int = 200_000  # a direction that wins a race of this size runs alone after it
    lead: int = 4  # in a race, a direction's share of the states grows with its depth to this power
    widest_layer: float = 0.45  # how far through its layers a pass is usually widest
    states_per_second: float = 1e6  # five times what one core does, since forecasts are rough

    # Beams
    beam_share: float = 0.1  # of the states that a cutoff takes, or is expected to
    narrowest: int = 30
    wider: int = 4


DYNAMIC = DynamicPreset()


# Who runs when

TINY = 110
SMALL = 170
"""Sizes in modes. PSPLIB's j30 has about 90, MMLIB50 150 and MMLIB100 300."""

FEW = 64
"""Activities. With more, an instance is not small, however few its modes."""


@dataclass(frozen=True)
class ProverPreset:
    """The dynamic program's share of the time, beside the back end's 1."""

    tuned_on: str = "35 hard MMLIB50 instances, of which CP-SAT proved in 3 s all that it did in 5"
    leading: float = 8.0
    hopeless: float = 0.1
    gain_per_silent_second: float = 0.5  # so the back end's silence counts against it
    turn_seconds: float = 0.3
    turn_growth: int = 3  # the back end starts afresh in each turn, so its turns must grow


@dataclass(frozen=True)
class EarningsPreset:
    """A strategy's share of a core, beside annealing's 1, is its recent gain over `par`."""

    tuned_on: str = "j120 and plans like planners' own"
    par: float = 0.06  # of the gap
    memory: float = 0.5  # how much the gains of its earlier turns still count after each
    least_share: float = 0.03
    idle_share: float = 0.7  # the least, once annealing has stopped earning too
    most_share: float = 6.0
    first_turn: Allowance = Allowance(0.04, 1.0)
    seconds_per_mode: float = 0.001  # no shorter turn is worth building a model for
    dearest_trial: float = 0.12  # of the time that is left
    turn_growth: float = 2.0  # a turn is so long, beside all the earlier ones
    patience: float = 1.0  # seconds without a better schedule, before annealing has stopped earning
    patience_growth: float = 3.0  # and at least so many times as long as that schedule took
    long_run: float = 30.0  # seconds, after which what does not earn fades away


@dataclass(frozen=True)
class ClimbPreset:
    tuned_on: str = "j120 and plans like planners' own"
    first_stride: float = 0.12  # of the gap
    least_stride: float = 0.02  # of the gap; one that is no longer gets all the time
    patience: float = 0.2  # seconds for a longer one
    patience_growth: float = 2.0  # or so many times what the hardest cutoff took
    retreat: int = 3  # after that the stride is divided by this
    growth: float = 2.5  # of the time, with each further stride
    most_forecast: int = 40  # strides


@dataclass(frozen=True)
class ExactPreset:
    tuned_on: str = "PSPLIB and MMLIB50"
    brief_annealing: float = 1e-4  # seconds for each mode, before a glance by the back end
    glance: Allowance = Allowance(0.3, 0.25)
    thorough_annealing: float = 2e-3  # seconds for each mode, after it
    longest_episode: float = 0.15  # as a share of the time
    bound_patience: Allowance = Allowance(0.1, 1.0)
    annealing_share: float = 0.08
    early_annealing_share: float = 0.35  # it has its time sooner, unless the instance is tiny
    early_seconds: float = 8.0


@dataclass(frozen=True)
class HybridPreset:
    tuned_on: str = "PSPLIB, MMLIB and MISTA"

    # Bounds
    bound_patience: Allowance = Allowance(0.12, 10.0)  # without a gain
    longest_bound: Allowance = Allowance(0.3, 120.0)
    before_a_proof: Allowance = Allowance(0.04, 5.0)  # how long one may keep a likely proof waiting
    program_patience: Allowance = Allowance(0.15, 60.0)  # where the dynamic program is one
    longest_program: Allowance = Allowance(0.5, 600.0)
    binding_share: float = 0.5  # of the relaxation's prices: beyond it resources bind, not links
    whole_modes_gain: float = 1.03  # where they do, whole modes add at most this to its bound

    # Proofs
    largest_model: int = 4000  # modes
    modest_plan: int = 250  # modes; up to this, a planner's plan is worth a proof at any gap
    proof_share: float = 0.6  # of a prover's time, unless the instance is small
    joining_share: float = 2.0  # of the dynamic program on an annealer's core, beside annealing's 1
    annealing_before_joining: float = 1.0  # seconds
    shortest_steady_proof: float = 1.0  # seconds, unless the instance is small
    shortest_proof: float = 0.1  # seconds, on a lone core
    proof_per_episode: int = 3  # episodes' lengths, on a lone core

    # Episodes of annealing
    slice: float = 0.1  # seconds, after which another strategy may have a turn
    first_episode: float = 2e-4  # seconds for each mode
    growth: int = 4  # from one episode to the next
    longest_restart: float = 5e-3  # seconds for each mode, on a small instance
    restart_growth: float = 0.1  # and this share of the time so far on top
    last_stretch: float = 2.5  # an episode takes all that is left, if under so many of its length
    last_stretch_without_proof: float = 8  # where no cutoff is waited for
    untimed_episode: float = 60.0
    telling_episode: float = 0.2  # seconds; a shorter one that gains nothing has not yet stagnated


@dataclass(frozen=True)
class NeighbourhoodPreset:
    tuned_on: str = "12 instances on which annealing is inexact, of which they improved 5"
    largest_plan: int = 500  # activities; in a larger one, making a model takes most of the time
    seconds: float = 0.15
    last_seconds: float = 0.5  # of a run, in which only reheating is begun
    first_size: float = 20.0  # free activities
    least_size: float = 3.0
    growth: float = 1.07  # after a proof
    shrinkage: float = 0.8  # without one; three in four then end in a proof
    sooner: int = 3  # the periods by which a corridor lets an activity move
    later: int = 2


PROVERS = ProverPreset()
EARNINGS = EarningsPreset()
CLIMB = ClimbPreset()
EXACT = ExactPreset()
HYBRID = HybridPreset()
NEIGHBOURHOODS = NeighbourhoodPreset()
