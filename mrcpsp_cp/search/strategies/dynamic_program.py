"""A turn of the dynamic program, in which any other cores may be at work too."""

from mrcpsp_cp.presets import HYBRID, PROVERS
from mrcpsp_cp.proofs.dynamic import PROGRAM
from mrcpsp_cp.search.bounding import while_bound_rises
from mrcpsp_cp.search.core import Strategy


class ProgramTurn(Strategy):
    support = PROGRAM

    def take_turn(self, spent: float) -> None:
        search = self.search
        program = self.core.shared.program
        if self.core.role.leads_all:
            program.work_on_all_cores(search.stop.within(PROVERS.turn_seconds))
        elif self.core.is_small:
            program.work(search.stop.within(PROVERS.turn_seconds))
        else:  # then it serves as a bound
            patience = search.limits.seconds_for(HYBRID.program_patience)
            longest = search.limits.seconds_for(HYBRID.longest_program)
            program.work(while_bound_rises(search, patience, longest))
