"""The installed package, and the examples built against it."""

import math
import re
import shutil
import subprocess
import time

import meshio
import netCDF4
import numpy as np
import pytest

from background import started
from tarn_tools.runs import EXECUTABLE, ROOT, Result, as_options, call

BUILD = EXECUTABLE.parent


def shell(*words, **options):
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after it was installed, so that it cannot lean on any absolute path."""
    folder = tmp_path_factory.mktemp("install")
    shell("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "prefix")


@pytest.fixture
def example(prefix, tmp_path, monkeypatch):
    if shutil.which("mold"):
        monkeypatch.setenv("LDFLAGS", "-fuse-ld=mold")

    def build(name, *options):
        shell("cmake", "-S", prefix / "share/doc/tarn/contrib/examples" / name, "-B", tmp_path,
              *options,
              f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror")
        shell("cmake", "--build", tmp_path)
        return tmp_path / name
    monkeypatch.chdir(tmp_path)
    return build


def figures(process):
    assert process.returncode == 0, process.stderr
    print(process.stdout)
    return {name: float(value) for name, value in re.findall(r"(?m)^(.*): (\S+)$", process.stdout)}


def test_the_installation_stands_alone(prefix):
    assert f"{prefix}/" in re.search("libtarn.*", shell("ldd", prefix / "bin/tarn"))[0]
    assert call(["--version"], program=prefix / "bin/tarn").returncode == 0
    assert not [path for path in prefix.rglob("*.h") if re.search("(?i)hwy|gdal", path.read_text())]
    assert not [path for path in prefix.rglob("*.cmake") if f"{ROOT}/" in path.read_text()]


def test_the_smallest_host(example):
    assert len((ROOT / "contrib/examples/minimal/minimal.cc").read_text().splitlines()) < 40
    printed = figures(call([], 2, program=example("minimal")))
    assert printed["volume"] == pytest.approx(300 + 0.2 * 2 * math.pi, abs=2e-3)


def test_a_plugin_library(example, prefix):
    case, tarn = example("plugin").with_name("estuary.prm"), prefix / "bin/tarn"
    assert 'source "evaporation": Takes water' in call(["check", case], program=tarn).stdout
    assert 0.05 < figures(call([case], 2, program=tarn))["fastest water"] < 0.3
    result = Result(case.parent / "output")
    pumped, dried = 100 * 0.1 * (100 - 10), 1e-4 * 400 * 100 * 100
    assert result.summary["volume_added"] == pytest.approx(pumped - dried, rel=0.02)
    assert result.table()["bed"].min() == pytest.approx(-1 - math.exp(-1 / 64))

    for setting, cause in (("Physics/Bed=plugin: channel, widht=3", 'Did you mean "width"?'),
                           ("Physics/Bed=plugin: channel", "needs its width"),
                           ("Plugins=", 'field "channel" is unknown'),
                           ("Plugins=estuary.prm", "Build it as a shared library")):
        process = call([case, "--set", setting], program=tarn)
        assert process.returncode == 2 and cause in process.stderr


def test_a_process_with_a_state(example, prefix, tmp_path):
    assert len((ROOT / "contrib/examples/sediment/sediment.cc").read_text().splitlines()) < 150
    case, tarn = example("sediment").with_suffix(".prm"), prefix / "bin/tarn"

    def run(name, settings, *words, ranks=1):
        process = call([case, "--output", name, "--threads=1", *words, *as_options(settings)],
                       ranks, program=tarn)
        assert process.returncode == 0, process.stderr
        return Result(tmp_path / name), process.stdout

    # In still water the concentration decays at the settling velocity over the depth.
    lake, _ = run("lake", {
        "Physics/Bed": -2, "Boundaries/West": "wall", "Boundaries/East": "wall", "Time/End": 100,
        "Physics/Sources": "sediment: 0.01, initial=0.03", "Output/Formats": "csv, vtu, netcdf"})
    final, left = lake.table(), 0.03 * math.exp(-0.5)
    assert final["suspended"] == pytest.approx(left, rel=1e-12)
    assert final["bed"] + 2 == pytest.approx(2 * (0.03 - left) / 0.6, rel=1e-12)
    assert final["deposit"] == pytest.approx(final["bed"] + 2, rel=1e-12)
    assert meshio.read(lake.folder / "solution_0001.vtu").point_data["suspended"] == \
        pytest.approx(left, rel=1e-6)
    with netCDF4.Dataset(lake.folder / "solution.nc") as file:
        assert file["deposit"].units == "m" and file["deposit"][-1, 3, 5] == final["deposit"][0]

    # What the river has brought is in the water or on the bed, until the first of it leaves.
    river = {"Time/End": 200, "Checkpoint/Interval": 7, "Physics/Sources":
             "sediment: 0.02, inflow=0.004, critical stress=0.5, erodibility=2e-5"}
    unbroken, _ = run("one", river)
    final = unbroken.table()
    grains = 25 * np.sum(final["suspended"] * final["depth"] + 0.6 * final["deposit"])
    assert grains == pytest.approx(0.004 * 25 * (200 - 15), rel=1e-5)

    run("three", river, ranks=3)
    earlier = tmp_path / "killed/checkpoint-previous.tarn"
    with started(case, river, "--output=killed", ranks=2, program=tarn) as process:
        while process.poll() is None and not earlier.exists():
            time.sleep(0.002)
    assert not (tmp_path / "killed/final.csv").exists()
    process = call([case, "--output=killed", "--resume", "--set", "Physics/Sources="], program=tarn)
    assert process.returncode == 2 and "the fields suspended, deposit" in process.stderr
    assert "Going on from the checkpoint" in run("killed", river, "--resume", ranks=3)[1]
    for name in ("three", "killed"):
        assert (tmp_path / name / "final.csv").read_bytes() == \
            (unbroken.folder / "final.csv").read_bytes(), name


def test_a_plugin_of_the_wrong_flavour_or_version_is_refused(example, prefix):
    case = example("plugin", "-DCMAKE_BUILD_TYPE=Debug").with_name("estuary.prm")
    process = call([case], 2, program=prefix / "bin/tarn")
    assert process.returncode == 2 and process.stderr.count("a Debug library") == 1
    assert "libestuary.so" in process.stderr and "-DCMAKE_BUILD_TYPE=Release" in process.stderr

    library = case.with_name("libestuary.so")
    needed = re.search(rb"libtarn\.g\.so\.[0-9.]+", library.read_bytes())[0]
    library.write_bytes(
        library.read_bytes().replace(needed, b"libtarn.so.0.1".ljust(len(needed), b"\0")))
    process = call([case], program=prefix / "bin/tarn")
    assert process.returncode == 2 and '"libtarn.so.0.1", another version' in process.stderr


@pytest.mark.parametrize("options", [[], ["-DCMAKE_BUILD_TYPE=Release"]], ids=["debug", "release"])
def test_a_host_in_the_form_of_deal_iis_tutorials(prefix, tmp_path, write, options):
    shell("cmake", "-S", ROOT / "tests/cases/tutorial_host", "-B", tmp_path,
          f"-DCMAKE_PREFIX_PATH={prefix}", *options)
    shell("cmake", "--build", tmp_path)
    rows = 4 * (" ".join(f"{700 + 0.3 * i:.1f}" for i in range(6)) + "\n")
    bed = write("bed.asc", f"ncols 6\nnrows 4\nxllcorner 6e5\nyllcorner 5e6\ncellsize 30\n{rows}")
    printed = figures(call([bed], program=tmp_path / "slope"))
    assert printed["slope"] == pytest.approx(0.01, rel=1e-8) and printed["cells"] == 24
    assert ("assertions" in printed) == (not options)


def test_groundwater(example):
    printed = figures(call([], 3, program=example("groundwater")))
    assert abs(printed["change of the total volume"]) < 1e-10
    assert printed["error of the head"] < 5e-3
    assert printed["soaked in"] > printed["seeped out"] > 1


def test_a_host_that_refines_its_mesh(example):
    program = example("adaptive")
    printed = figures(call([], 2, program=program))
    assert abs(printed["change of the volume"]) < 1e-13
    assert 40 < printed["cells"] < 40 * 16 / 2
    # Stoker's depth between the two waves, for 2 m against 1 m.
    gauge = Result(program.parent / "output").table("gauges")
    assert gauge["behind_the_bore.depth"][-1] == pytest.approx(1.45384, rel=2e-3)


def test_an_elastic_seabed(example):
    printed = figures(call([], 2, program=example("seabed")))
    # With sliding sides, the mean vertical stress is zero at every depth, which fixes the area.
    area = 4 / 3 * 4e-4 * math.pi * 5e3 ** 2
    assert printed["area of the uplift"] == pytest.approx(area, rel=1e-3)
    assert printed["surface less uplift"] < 1e-12 and abs(printed["change of the volume"]) < 1e-14
    # The uplift's far tail, a fortieth of its height, adds to each wave.
    assert printed["height of the waves"] == pytest.approx(printed["highest uplift"] / 2, rel=0.03)


def test_the_debian_package(tmp_path):
    shell("cpack", "-B", tmp_path, cwd=BUILD)
    package, = tmp_path.glob("tarn_*.deb")
    contents = shell("dpkg-deb", "--contents", package)
    assert all(name in contents for name in (
        "./usr/bin/tarn", "TarnConfig.cmake", "transfer.h", "libtarn.g.so", "chart.js.copyright"))
    depends = shell("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libdeal.ii-dev", "libgdal", "libhwy"))
    installed = shell("dpkg-query", "-W", "-f", "${Version}", "libdeal.ii-dev")
    bounds = re.findall(r"libdeal.ii-dev \((\S+) (\S+)\)", depends)

    def satisfies(version):
        return all(subprocess.call(["dpkg", "--compare-versions", version, *bound]) == 0
                   for bound in bounds)
    later = re.sub(r"\d+(?=[-+~])", lambda patch: str(int(patch[0]) + 1), installed, count=1)
    assert satisfies(installed) and not satisfies(later) and not satisfies("9.3.0-1")


def test_fetch_content_gives_the_target(tmp_path):
    """Only the host's own file is compiled: the library's are those of this build."""
    source = tmp_path / "tarn"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns("build*", ".*"))
    shell("git", "init", "-qb", "main", source)
    shell("git", "add", ".", cwd=source)
    shell("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-qm", "Tarn", cwd=source)
    host = tmp_path / "host"
    shutil.copytree(ROOT / "contrib/examples/minimal", host)
    recipe = host / "CMakeLists.txt"
    recipe.write_text(recipe.read_text().replace(
        "find_package(Tarn REQUIRED)",
        f"include(FetchContent)\nFetchContent_Declare(Tarn GIT_REPOSITORY file://{source} "
        "GIT_TAG main)\nFetchContent_MakeAvailable(Tarn)"))
    shell("cmake", "-G", "Unix Makefiles", "-S", host, "-B", host / "build")
    shell("make", "minimal.cc.o", cwd=host / "build")
    assert list(host.rglob("minimal.cc.o"))
