"""What can happen to an open plan. Taking the same steps again gives the same plan."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, StringConstraints, TypeAdapter

from mrcpsp_cp.editor.document.goal import TypedGoal
from mrcpsp_cp.editor.document.reading import Reading
from mrcpsp_cp.editor.edits import AnyEdit
from mrcpsp_cp.plans.parts import Placed

Name = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]


class Read(BaseModel, extra="forbid"):
    """Reads the source, or reads it again in another way. Without a `goal`, the old one stays."""

    kind: Literal["read"] = "read"
    reading: Reading
    goal: TypedGoal | None = None


class Travel(BaseModel, extra="forbid"):
    kind: Literal["undo", "redo"]


class Scenario(BaseModel, extra="forbid"):
    kind: Literal["keep scenario", "open scenario", "forget scenario"]
    name: Name


class Optimised(BaseModel, extra="forbid"):
    """A search has found other dates for the same plan. `Levelled` follows, and gives them."""

    kind: Literal["optimised"] = "optimised"


class Levelled(BaseModel, extra="forbid"):
    """The plan has a schedule, in which these tasks have new dates."""

    kind: Literal["levelled"] = "levelled"
    dates: dict[int, Placed]
    has_given_way: bool = False


UserStep = Annotated[AnyEdit | Read | Travel | Scenario, Field(discriminator="kind")]
Step = Annotated[
    AnyEdit | Read | Travel | Scenario | Optimised | Levelled, Field(discriminator="kind")
]
STEP: TypeAdapter[Step] = TypeAdapter(Step)
