"""The named choices that `solve` and `read` offer. Listing them imports no solver."""

from enum import StrEnum


class Method(StrEnum):
    HYBRID = "hybrid"
    EXACT = "exact"
    DP = "dp"
    ANNEALING = "annealing"
    LOCAL_BRANCHING = "local-branching"
    DECOMPOSITION = "decomposition"
    FOUR_LAYER = "four-layer"
    VNS = "vns"
    ALNS = "alns"


class Library(StrEnum):
    CPSAT = "cpsat"
    CPMPY = "cpmpy"


class Form(StrEnum):
    INTERVAL = "interval"
    TIME_INDEXED = "time-indexed"


class Distribution(StrEnum):
    PERT = "pert"
    TRIANGULAR = "triangular"
    UNIFORM = "uniform"


class Excess(StrEnum):
    CAP = "cap"
    RAISE = "raise"
    STOP = "stop"
