import itertools
import os
from pathlib import Path

import pytest

from tarn_tools import runs


@pytest.fixture
def run(tmp_path):
    """Runs a file of prm/, or any other, into a fresh folder."""
    count = itertools.count()
    return lambda case, settings=None, **options: runs.run(
        runs.CASES / case, tmp_path / f"run{next(count)}", settings, **options)


@pytest.fixture
def write(tmp_path):
    def write_file(name, text):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        return tmp_path / name
    return write_file


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("TARN_DATA_DIR")
    if not folder or not Path(folder).is_dir():
        pytest.skip("TARN_DATA_DIR names no folder of measured data")
    return Path(folder).resolve()


@pytest.fixture
def pose(run, write):
    """Runs a case that has only these settings, by default to its start."""
    return lambda settings, **options: run(
        write("posed.prm", ""), {"Time/End": 0, "Output/Formats": "csv", **settings}, **options)


@pytest.fixture
def refusal(write):
    """The message with which such a case is refused."""
    def message(settings, ranks=1):
        process = runs.call(
            [write("posed.prm", ""), *runs.as_options({"Time/End": 0, **settings})], ranks)
        assert process.returncode == 2 and process.stderr.count("tarn: error") == 1
        return process.stderr
    return message
