"""The validation cases that need no data."""

import pytest

from tarn_tools.validation import balances
from tarn_tools.validation.bench import Bench


@pytest.mark.parametrize("part", [
    balances.steady_states, balances.rain, balances.reflections, balances.white_noise])
def test_the_targets_hold(tmp_path, part):
    bench = Bench(tmp_path, small=True)
    part(bench)
    assert bench.misses == []
