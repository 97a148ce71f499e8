"""What an instance was made from. None of it bears on which schedules are valid."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Provenance:
    """`notes` say what became what, and `warnings` what may not be as its author meant.

    `origin` belongs to whatever made the instance, and nothing here looks into it.
    """

    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    origin: object = field(default=None, repr=False)
