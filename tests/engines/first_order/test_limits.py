"""The published methods heed a limit while they set up, and between the products of one step."""

import numpy as np
import pytest

from lpsolve_cli import Options
from lpsolve_cli.core.limits import LimitReached, Limits
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.standard_form import standardise
from lpsolve_cli.study.potential.homogeneous import Homogeneous
from lpsolve_cli.study.ye_lectures.embedding import Embedding
from testbed.generators.random_lps import random_lp

FORM = standardise(random_lp(3))[0]


def test_the_self_dual_embedding_stops():
    with pytest.raises(LimitReached):
        Embedding(FORM, Limits(seconds=0))


def test_the_homogeneous_form_stops_its_scaling_and_its_products():
    run = Run(Options())
    objective = Homogeneous(FORM, run, split=False)
    run.limits = Limits(seconds=0)
    with pytest.raises(LimitReached):
        objective.gradient(np.ones(objective.size))
    with pytest.raises(LimitReached):
        Homogeneous(FORM, run, split=False)
