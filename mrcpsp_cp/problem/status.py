"""What a search can conclude about an instance."""

from enum import StrEnum


class Status(StrEnum):
    """`OPTIMAL` and `INFEASIBLE` are proofs; `UNKNOWN` is neither a schedule nor a proof."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"
