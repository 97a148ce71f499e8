from mrcpsp_cp.cli import options as o
from mrcpsp_cp.cli.console import show, tell
from mrcpsp_cp.problem import InputError


def compile(workers: o.Workers = None) -> None:
    """Compile every kernel now, so that no first run is weaker. For images and clusters."""
    from mrcpsp_cp.jit import loading
    from mrcpsp_cp.jit.cache import cache_folder
    from mrcpsp_cp.methods.catalogue import all_kernels
    from mrcpsp_cp.search.supervision import cores, require_limits

    require_limits(None, None, workers)
    for module, is_ready in loading.compile_all(all_kernels(), workers or cores()):
        if not is_ready:
            raise InputError(
                f"{module} did not compile. To see why: python -m {loading.__name__} {module}"
            )
        tell(f"Ready: {module}")
    show(f"The kernels are in {cache_folder('').parent}")
