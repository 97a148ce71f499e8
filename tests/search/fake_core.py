"""A core whose strategies do nothing but take time on a clock of its own."""

from collections import defaultdict
from contextlib import nullcontext
from types import SimpleNamespace

from mrcpsp_cp.stop import Stop


class FakeCore:
    """A turn takes a second, unless `lengths` says otherwise. It ends after `seconds`."""

    def __init__(self, seconds, lengths=None, unsuited=()):
        self.taken = []
        self.spent = defaultdict(float)
        self.resources = nullcontext()
        self.search = SimpleNamespace(stop=Stop(when=lambda: self.now >= seconds))
        self.now = 0
        self._lengths = lengths or {}
        self._unsuited = unsuited

    def can_run(self, kind):
        return kind not in self._unsuited

    def give_turn(self, kind):
        self.taken.append(kind)
        self.spent[kind] += self._lengths.get(kind, 1)
        self.now += self._lengths.get(kind, 1)
