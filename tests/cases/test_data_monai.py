import numpy as np

from tarn_tools.runs import read_table


def test_monai_matches_the_laboratory(run, data):
    monai = data / "monai"
    result = run("validation/monai.prm", {
        "Physics/Bed": f"file: {monai / 'bed.asc'}",
        "Boundaries/West": f"incident wave: file: {monai / 'incident.csv'}",
        "Output/Formats": "csv"})
    summary = result.summary
    assert summary["shape"] == [393, 244]
    imbalance = summary["volume_final"] - summary["volume_initial"] - summary["volume_added"]
    assert abs(imbalance) < 1e-12 * summary["volume_initial"]

    measured, computed = read_table(monai / "gauges.csv"), result.table("gauges")
    during = (measured["time"] >= 10) & (measured["time"] <= 22.5)
    for gauge in ("g5", "g7", "g9"):
        seen, surface = measured[gauge][during], computed[f"{gauge}.surface"]
        difference = np.interp(measured["time"][during], computed["time"], surface) - seen
        peak, rms = surface.max() / seen.max(), np.sqrt(np.mean(difference ** 2))
        print(f"{gauge}: peak {peak - 1:+.1%}, RMS {1e3 * rms:.2f} mm")
        assert abs(peak - 1) < 0.1
        assert rms < 6e-3

    maxima = result.table("maxima")
    gully = (maxima["x"] > 4.9) & (abs(maxima["y"] - 1.9) < 0.2)
    for film in (0, 1e-3):
        run_up = result.table()["bed"][gully & (maxima["max_depth"] > film)].max()
        print(f"run-up of water deeper than {film} m: {run_up} m")
        assert 0.07 < run_up < 0.11
