"""What the page sends. Nothing here is ever taken for a path."""

from typing import Annotated, Literal

from pydantic import Base64Bytes, BaseModel, Field

from mrcpsp_cp.editor.versions.steps import Name, UserStep

_LONGEST_SEARCH = 24 * 3600


class Take(BaseModel):
    """A request to take a step, which the user began while the `tab` showed the revision `seen`."""

    step: UserStep
    tab: Name
    seen: int


class Open(BaseModel):
    kind: Literal["upload", "example", "empty", "saved"]
    files: dict[Annotated[str, Field(max_length=300)], Base64Bytes] = {}
    id: Name = ""


class Start(BaseModel):
    kind: Literal["optimise", "savings", "risk"]
    seconds: float = Field(10, gt=0, le=_LONGEST_SEARCH)
    spread: Name = ""


class Compare(BaseModel):
    """A request to compare two scenarios. An empty name stands for the plan as it is now."""

    first: Name
    second: Name


class Named(BaseModel):
    name: Name
