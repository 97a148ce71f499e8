"""An instance's model as a file for other solvers."""

from mrcpsp_cp.choices import Form
from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.modes import quick_modes
from mrcpsp_cp.models.export import export_model
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import InputError, Instance
from mrcpsp_cp.stop import Stop


def model_file(instance: Instance, suffix: str, form: Form | None) -> str | bytes:
    """A greedy schedule's score narrows the time windows, which keeps every optimal schedule."""
    if instance.needs_teams:
        raise InputError("a model file cannot hold skills. Give each team as a mode instead")
    network = Network.of(instance)
    modes = quick_modes(network, Stop()) if all(network.modes) else None
    greedy = modes and serial.generate(network, serial.urgent_first(network, modes), modes)
    return export_model(network, network.score(greedy) if greedy else None, suffix, form)
