"""The dynamic program alone, with its beam for schedules. Out of memory, it gives way."""

from dataclasses import dataclass

from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.ways_out import Way
from mrcpsp_cp.proofs.dynamic import PROGRAM, objection
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.dynamic_prover import MEMORY, DynamicProver
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.proof_attempt import attempt_proof
from mrcpsp_cp.search.start import first_schedule

SUPPORT = PROGRAM


@dataclass(frozen=True)
class Params:
    memory: float = ranged(MEMORY, 0)  # GB for the states


def dp(search: Search, params: Params) -> None:
    if reason := objection(search.network):
        raise InputError(
            f"the dynamic program cannot take this instance: {reason}", way=Way.SEARCH_EXACTLY
        )
    if first_schedule(search) is not None:
        DynamicProver(search, params.memory).work_on_all_cores(search.stop)
    if not search.should_stop():
        attempt_proof(search, search.solver.all_cores(None))
