"""The solution methods, and the driver that runs any of them."""

from importlib import import_module

from lpsolve_cli.engines.protocol import Engine
from lpsolve_cli.options import Options

_PACKAGES = {"ipm": "interior", "potential": "potential", "stable": "stable", "hybrid": "hybrid"}


def engine_for(options: Options) -> Engine:
    """Import only the method that was asked for."""
    return import_module(f"{__name__}.{_PACKAGES[options.method]}").engine(options)
