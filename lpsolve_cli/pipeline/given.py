"""What the entry points take for a model."""

import os

from lpsolve_cli.core.model import Model

ModelOrPath = Model | str | os.PathLike[str]


def as_model(given: ModelOrPath) -> Model:
    if isinstance(given, Model):
        return given
    if not isinstance(given, str | os.PathLike):
        raise TypeError(f"expected a Model or the path of a file, not {type(given).__name__}")
    from lpsolve_cli.formats.reading import read_model

    return read_model(given)
