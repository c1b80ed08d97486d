from tarn_tools.runs import read_table
from tarn_tools.validation.weirs import UPPER_ENDS, side_weir_errors


def test_side_weirs_share_the_flow_as_in_hec_ras(run, data):
    # The flow is steady at the end, so the run may start with its greatest inflow.
    result = run("validation/side_weirs.prm", {
        "Boundaries/West": "discharge: if(abs(y - 20) < 10, 1.05, 0.01)", "Time/End": 4000,
        "Scheme/Method": "muscl", "Output/Formats": "csv"})
    errors = side_weir_errors(result.table(), read_table(data / "structures/weirs_hecras.csv"))
    held = [abs(error) for name, error in errors.items() if name not in UPPER_ENDS]
    assert len(held) == 24 and max(held) < 0.05
