"""The references themselves, against exact solutions and each other. Nothing here runs Tarn."""

import numpy as np
import pytest

from model import errors, finite_volume
from model.examples import SMOOTH_1D, Example
from tarn_tools.fourier import accuracy_test


def test_the_table_holds_every_stored_run():
    assert list(errors.stored()) == errors.STORED_RUNS


@pytest.mark.parametrize("run", [run for run in errors.STORED_RUNS
                                 if run.cells == 25 or run.case == "ritter"], ids=str)
def test_the_cheap_entries_of_the_table_come_out_of_the_model(run):
    assert errors.compute(run) == pytest.approx(errors.stored()[run], rel=1e-3)


def test_finite_volumes_approach_the_fourier_solution_at_second_order():
    coarse, fine = (abs(finite_volume.solve(SMOOTH_1D, cells) - accuracy_test(1, cells)).mean()
                    for cells in (200, 800))
    assert np.log2(coarse / fine) / 2 == pytest.approx(2, abs=0.2)


def test_finite_volumes_give_stokers_dam_break_with_a_fan_through_critical_flow():
    """The bore's depths give its speed and the stream behind it, and so the reservoir's depth."""
    ahead, behind = 0.1, 0.5
    bore = np.sqrt(behind * (behind + ahead) / (2 * ahead))
    stream = bore * (1 - ahead / behind)
    celerity = np.sqrt(behind) + stream / 2
    assert stream > np.sqrt(behind)

    dam = Example((-2, 2), 1, gravity=1, bed=np.zeros_like, discharges=(np.zeros_like,),
                  surface=lambda x: np.where(x < 0, celerity ** 2, ahead))
    profile = dam.profile(finite_volume.solve(dam, 1000))
    x = profile["x"]
    fan = np.clip((2 * celerity - x) / 3, np.sqrt(behind), celerity) ** 2
    error = abs(profile["surface"] - np.where(x < bore, fan, ahead))
    # The jump is about 1 high, so this is the error of moving it by half a cell.
    assert error.mean() < 0.5 / len(x)
    assert error[abs(x) < 0.1].max() < 2e-3
