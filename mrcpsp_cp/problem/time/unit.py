"""What a period stands for."""

from dataclasses import dataclass

from mrcpsp_cp.problem.errors import InputError


@dataclass(frozen=True)
class Unit:
    """A period is one `name`, such as an hour or a week, or one of so many `parts` of it."""

    name: str = "period"
    parts: int = 1

    def __post_init__(self) -> None:
        if not self.name or not isinstance(self.parts, int) or self.parts < 1:
            raise InputError("a unit of time needs a name, and 1 or more parts")

    def count(self, periods: float) -> str:
        """So many periods in this unit, as "1.5"."""
        return f"{periods / self.parts:.3f}".rstrip("0").rstrip(".")

    def length(self, periods: float) -> str:
        """So many periods in this unit, as "1.5 days"."""
        plural = "" if periods == self.parts else "s"
        return f"{self.count(periods)} {self.name}{plural}"

    def roughly(self, periods: int) -> str:
        """So many periods in this unit, as "12.5 days", with fewer decimals the longer it is."""
        units = periods / self.parts
        rounded = round(units, 2 if units < 10 else 1 if units < 100 else 0) or units
        return f"{rounded:,.12g} {self.name}{'' if rounded == 1 else 's'}"

    def __str__(self) -> str:
        article = "an" if self.name == "hour" else "a"
        return f"one {self.name}" if self.parts == 1 else f"1/{self.parts} of {article} {self.name}"
