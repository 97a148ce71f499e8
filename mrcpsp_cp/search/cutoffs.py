"""Drives the dynamic program: it refutes ever higher cutoffs, with beams between for schedules."""

from collections.abc import Generator
from functools import partial

from mrcpsp_cp.heuristics.serial import left_justified
from mrcpsp_cp.presets import DynamicPreset
from mrcpsp_cp.proofs.dynamic import BothWays, DynamicProgram, Steps, Tasks
from mrcpsp_cp.proofs.layer_pass import LayerPass, OutOfMemory
from mrcpsp_cp.results.data import Forecast
from mrcpsp_cp.search.batches import BatchQueue
from mrcpsp_cp.search.bounding import DYNAMIC_PROGRAM, offer_prices
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.stop import Stop

_SECONDS_BEFORE_FORECAST = 3.0
_MOST_FORECAST = 20  # cutoffs; no machine has time for more


class CutoffSearch:
    """Any cores may `work` on it, at once and in turns."""

    def __init__(self, search: Search, preset: DynamicPreset) -> None:
        self._search = search
        self._incumbent = search.incumbent
        self._preset = preset
        self._program = DynamicProgram(search.network, preset, search.limits.seed)
        self._queue = BatchQueue(self._steps(), search.stop)
        self._directions = [False, True]  # whether backward; the better one first
        self._passes: list[LayerPass] = []
        self._beam_width = preset.narrowest
        self._last_states = 1  # of the last cutoff that a pass refuted
        self._step = 1  # from that cutoff to the next

    @property
    def has_ended(self) -> bool:
        return self._queue.is_done

    def work(self, stop: Stop) -> None:
        with self._search.stop.interrupting(partial(self._program.halt.fill, True)):
            self._queue.work(stop)

    def states_for_cutoff(self) -> float:
        """A rough forecast of how many the next refutation takes."""
        under_way = min(map(self._expected_states, self._passes), default=0)
        return max(self._last_states * self._preset.growth, under_way)

    def states_for_proof(self) -> float:
        cutoffs = (self._highest - self._lowest) / self._step
        return self.states_for_cutoff() * self._preset.growth ** min(cutoffs, _MOST_FORECAST)

    @property
    def _lowest(self) -> int:
        """The lowest cutoff that is not refuted."""
        return self._incumbent.bound or 0

    @property
    def _highest(self) -> int:
        """The highest cutoff worth trying."""
        cutoff = self._incumbent.cutoff
        return self._search.network.horizon if cutoff is None else cutoff

    def _steps(self) -> Steps:
        yield from self._price_the_whole()
        yield from self._program.find_heads_and_tails()
        try:
            while not self._incumbent.is_settled:
                yield from self._beams(self._last_states * self._preset.growth)
                if problems := (yield from self._next_open_cutoff()):
                    yield from self._race(problems)
        except OutOfMemory:
            self._end_passes()
            self._incumbent.count("times out of memory")

    def _price_the_whole(self) -> Steps:
        root = self._program.root
        preset = self._preset
        for _ in range(preset.root_slices):
            yield [partial(root.improve, preset.root_steps, gap=preset.root_gap)]
            offer_prices(self._search, root)
            if root.potential <= root.estimate + preset.root_gap:
                break

    def _beams(self, states: float) -> Steps:
        """Ever wider beams, up to a share of so many states. One that gains is run again."""
        preset = self._preset
        widest = max(preset.beam_share * states / self._program.arrays.count, preset.narrowest)
        while self._beam_width <= widest and not self._incumbent.is_settled:
            cutoff = self._highest
            problems = self._program.under_cutoff(cutoff, self._search.stop)
            if problems is None:
                self._refute(cutoff)
                return
            is_backward = self._directions[0]
            beam = LayerPass(self._program, problems[is_backward], is_backward, self._beam_width)
            yield from beam.steps(self._spare_bytes)
            self._conclude(beam)
            if not beam.schedule:
                self._beam_width *= preset.wider

    def _next_open_cutoff(self) -> Generator[Tasks, None, BothWays | None]:
        """Pass the cutoffs that deduction refutes, in strides that grow while it does."""
        stride = self._step
        while not self._incumbent.is_settled:
            cutoff = min(self._lowest + stride - 1, self._highest)
            problems = self._program.under_cutoff(cutoff, self._search.stop)
            if problems is None:
                self._refute(cutoff)
                stride *= 2
            elif stride > self._step:
                stride = max(stride // 4, self._step)
            else:
                return problems
            yield []  # between batches the cores look at their stops
        return None

    def _race(self, problems: BothWays) -> Steps:
        """A pass in each direction that is left. Whichever has got further cheaply goes on."""
        self._passes = [
            LayerPass(self._program, problems[is_backward], is_backward)
            for is_backward in self._directions
        ]
        steps = {racer: racer.steps(self._spare_bytes) for racer in self._passes}
        lead = self._preset.lead
        began = self._incumbent.elapsed
        while self._lowest <= problems.forward.cutoff <= self._highest:
            leader = min(steps, key=lambda racer: racer.states / (racer.depth + lead) ** lead)
            before = leader.states
            tasks = next(steps[leader], None)
            self._incumbent.count("states", leader.states - before)
            if tasks is None:
                self._conclude(leader)
                break
            if leader.states > before:
                self._forecast(began)
            yield tasks
            yield from self._beams(leader.states)
        self._end_passes()

    def _forecast(self, began: float) -> None:
        """At the pace of the race so far, which allows for whatever shares the cores with it."""
        now = self._incumbent.elapsed
        if now - began < _SECONDS_BEFORE_FORECAST:
            return
        begun = [racer for racer in self._passes if racer.states]
        factor = min(self._expected_states(racer) / racer.states for racer in begun)
        cutoff = self._passes[0].problem.cutoff
        self._incumbent.forecast = Forecast(began + (now - began) * factor, cutoff)

    def _expected_states(self, racer: LayerPass) -> float:
        """Its first layers promise too little, so until the widest the last cutoff counts too."""
        is_early = racer.depth < self._preset.widest_layer * self._program.arrays.count
        least = self._last_states * self._preset.least_growth if is_early else 0
        return max(racer.expected_states, least)

    def _end_passes(self) -> None:
        self._passes = []
        self._incumbent.forecast = None

    def _conclude(self, ended: LayerPass) -> None:
        if ended.parts > 1:
            self._incumbent.count("parts", ended.parts)
        if ended.schedule:
            schedule = left_justified(self._search.network, ended.schedule)
            self._incumbent.offer(schedule, DYNAMIC_PROGRAM)
            if not ended.width:
                self._step = max(1, self._step // 2)
        elif not ended.has_overflowed:
            self._learn_from(ended)
            self._refute(ended.problem.cutoff)

    def _learn_from(self, refutation: LayerPass) -> None:
        """Set the step to the next cutoff, and the directions to try there."""
        states = max(refutation.states, 1)
        grows_slowly = states / self._last_states < self._preset.slow_growth
        self._last_states = states
        self._step = 2 * self._step if grows_slowly else max(1, self._step // 2)
        self._directions.sort(key=lambda is_backward: is_backward != refutation.is_backward)
        if states > self._preset.telling_states:
            del self._directions[1:]

    def _refute(self, cutoff: int) -> None:
        horizon = self._search.network.horizon
        self._incumbent.rule_out(cutoff if cutoff < horizon else None, DYNAMIC_PROGRAM)

    def _spare_bytes(self) -> int:
        return self._preset.memory - sum(running.bytes for running in self._passes)
