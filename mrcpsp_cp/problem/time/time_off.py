"""All that working time needs to know of a resource."""

from typing import Protocol


class TimeOff(Protocol):
    """When something does not work: in its `breaks`, and outside its `workdays` if it has any."""

    @property
    def breaks(self) -> tuple[tuple[int, int | None], ...]: ...
    @property
    def workdays(self) -> tuple[int, ...] | None: ...
