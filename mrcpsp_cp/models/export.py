"""Writes the model of an instance for other tools."""

import math
from typing import Any

from mrcpsp_cp.choices import Form
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.formulation import Formulation
from mrcpsp_cp.models.scope import Scope
from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.ways_out import Way
from mrcpsp_cp.stop import Stop


def export_model(
    network: Network, cutoff: int | None, suffix: str, form: Form | None
) -> str | bytes:
    """CP-SAT's proto (`.pb`, `.pbtxt`) in either form; the time-indexed as `.lp` or `.mps`."""
    is_linear = suffix in (".lp", ".mps")
    if is_linear and form is Form.INTERVAL:
        raise InputError(
            "the interval form is not linear, so it can only be written as .pb",
            way=Way.CHOOSE_THE_FORM,
            about=["time-indexed"],
        )
    backend = Backend(form=form or (Form.TIME_INDEXED if is_linear else Form.INTERVAL))
    scope = Scope.of(Subproblem.whole(network, cutoff))
    if scope is None:
        raise InputError("no schedule exists, so there is no model to write. Try: explain")
    text = str(_with_true_score(backend.formulation(scope, backend.toolkit(), Stop())).proto)
    if suffix == ".pbtxt":
        return text

    from google.protobuf import text_format
    from ortools.sat import cp_model_pb2

    proto = text_format.Parse(text, cp_model_pb2.CpModelProto())
    if suffix == ".pb":
        return proto.SerializeToString()
    linear = _linear_program(proto)
    return linear.export_to_lp_string() if suffix == ".lp" else linear.export_to_mps_string()


def _with_true_score(formulation: Formulation) -> Any:
    """The model with the score itself as its objective, since its reader knows no scale."""
    kit = formulation.kit
    objective = formulation.network.objective
    scale = formulation.scale
    terms = zip(objective.rates, (end.past for end in formulation.scored_ends), strict=True)
    kit.minimise(
        kit.weighted_sum(terms if objective.parts else [(scale.unit, formulation.objective)])
    )
    kit.model.proto.objective.offset = float(scale.origin)
    return kit.model


def _linear_program(proto: Any) -> Any:
    from ortools.linear_solver.python import model_builder

    model = model_builder.Model()
    columns = [model.new_int_var(v.domain[0], v.domain[-1], v.name) for v in proto.variables]

    def total(indices: list[int], weights: list[int]) -> Any:
        return model_builder.LinearExpr.weighted_sum([columns[i] for i in indices], list(weights))

    for constraint in proto.constraints:
        if constraint.HasField("linear"):
            row = constraint.linear
            least, most = (math.copysign(math.inf, b) if abs(b) > 2**62 else b for b in row.domain)
            model.add_linear_constraint(total(row.vars, row.coeffs), least, most)
        else:  # exactly one of some literals; a constraint that is plainly false has none
            literals = constraint.exactly_one.literals
            model.add_linear_constraint(total(literals, [1] * len(literals)), 1, 1)
    model.minimize(total(proto.objective.vars, proto.objective.coeffs) + proto.objective.offset)
    return model
