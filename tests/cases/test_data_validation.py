"""The quicker validation cases that need data, with a coarser Monai. contrib/validate has all."""

import pytest

from tarn_tools.validation import swashes, tsunamis
from tarn_tools.validation.bench import Bench


@pytest.mark.parametrize("part", [swashes.swashes, tsunamis.simple_beach, tsunamis.monai])
def test_the_targets_hold(tmp_path, data, part):
    bench = Bench(tmp_path, small=True, data=data)
    part(bench)
    assert bench.misses == []
