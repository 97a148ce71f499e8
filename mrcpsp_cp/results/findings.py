"""What solving a plan again with other capacities shows."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Saving:
    """What `extra` more of a resource takes off the objective; if not proved, the best found."""

    resource: str
    capacity: Decimal
    extra: Decimal
    saved: float
    is_proved: bool


@dataclass(frozen=True)
class Point:
    """The objective's value at one capacity; None where no schedule was found."""

    capacity: Decimal
    value: float | None
    is_proved: bool
