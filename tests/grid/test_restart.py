"""However a grid is shared out, stopped or harmed, its table is that of an unbroken run."""

import csv
import math
import os
import random
import shutil
import signal
import struct
import time
import zlib

import h5py
import pytest
from harness import (
    STOPPED,
    Grid,
    fault,
    finish,
    frozen_ranks,
    kill,
    kill_repeatedly,
    run,
    signal_when_frozen,
    wait_until,
)

ORBITS = [[10.0, 0.3], [8.0, 0.02], [12.0, 0.1], [20.0, 0.0], [9.0, 0.05]]
SETTINGS = {"fluxes_only": True, "tolerance": 1e-6, "checkpoint_interval": 1e-6}


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    grid = Grid(tmp_path_factory.mktemp("unbroken"), ORBITS, **SETTINGS)
    grid.run()
    return grid


@pytest.fixture
def grid(tmp_path):
    return Grid(tmp_path, ORBITS, **SETTINGS)


@pytest.fixture
def finished(grid, unbroken):
    shutil.copytree(unbroken.folder, grid.folder)
    return grid


def assert_ends_as(grid, unbroken, **options):
    log = grid.run(**options).stderr
    assert grid.table.read_bytes() == unbroken.table.read_bytes()
    names = [{path.name for path in each.contents()} for each in (grid, unbroken)]
    assert names[0] == names[1]
    return log


def start_to_freeze(grid, ranks=1):
    return grid.start(ranks=ranks, env=fault("freeze", 12, grid.folder))


def spoil(path, how):
    data = bytearray(path.read_bytes())
    if how == "flipped":
        data[random.Random(path.name).randrange(len(data))] ^= 0x10
    path.write_bytes({"flipped": data, "truncated": data[:-9], "emptied": b""}[how])


@pytest.mark.parametrize("ranks", [2, 3])
def test_any_number_of_ranks_gives_the_same_table(grid, unbroken, ranks):
    log = assert_ends_as(grid, unbroken, ranks=ranks)
    assert log.count(f"on {ranks} ranks") == 1
    assert "\r" not in log


@pytest.mark.parametrize(
    ("number", "ranks"), [(signal.SIGUSR1, 2), (signal.SIGTERM, 1), (signal.SIGINT, 1)]
)
def test_a_signal_to_any_rank_stops_the_run(grid, unbroken, number, ranks):
    stopped = signal_when_frozen(start_to_freeze(grid, ranks), number)
    assert "The same command resumes" in stopped.stderr
    assert not grid.table.exists()
    assert_ends_as(grid, unbroken)


def test_the_wall_time_saves_inside_an_orbit(grid, unbroken):
    grid.edit(checkpoint_interval=1000)
    seconds = 0.02
    for _ in range(100):
        if grid.stored("blocks"):
            break
        code = grid.run("--wall-time", seconds, expect=None).returncode
        assert code in (0, STOPPED)
        seconds *= 1.4
        if code == 0:  # it stepped over the whole run
            shutil.rmtree(grid.folder)
            seconds /= 3
    assert "1 begun" in grid.status().stdout
    assert_ends_as(grid, unbroken)


def test_a_log_without_a_reader_does_not_end_the_run(grid, unbroken):
    reader, writer = os.pipe()
    os.close(reader)
    grid.run(stderr=writer)
    os.close(writer)
    assert grid.table.read_bytes() == unbroken.table.read_bytes()


def test_kills_lose_nothing(grid, unbroken):
    assert kill_repeatedly(grid, random.Random(1), kills=6, longest_life=0.1) >= 2
    assert "damaged" not in assert_ends_as(grid, unbroken)


def test_a_kill_while_the_table_is_written_leaves_the_old_one(finished, unbroken):
    finished.run(env=fault("kill", 2, finished.folder / ".apsis"), expect=-signal.SIGKILL)
    assert finished.table.read_bytes() == unbroken.table.read_bytes()
    assert_ends_as(finished, unbroken)


def test_damaged_results_and_manifest_are_named_and_made_again(finished, unbroken):
    files = [*finished.stored("result")[:3], finished.folder / "manifest"]
    for path, how in zip(files, ["flipped", "truncated", "emptied", "flipped"], strict=True):
        spoil(path, how)
    log = assert_ends_as(finished, unbroken)
    assert all(log.count(f"{path} is damaged") == 1 for path in files)
    assert "2 of 5 orbits finished" in log


@pytest.mark.parametrize("how", ["flipped", "truncated", "emptied"])
def test_damaged_blocks_are_named_and_recomputed(finished, unbroken, how):
    finished.stored("result")[0].unlink()
    finished.run(env=fault("kill", 7, finished.folder / "orbits"), expect=-signal.SIGKILL)
    (blocks,) = finished.stored("blocks")
    length = struct.unpack_from("<Q", blocks.read_bytes(), 12)[0]
    os.truncate(blocks, length)  # what the kill left half written does not count
    spoil(blocks, how)
    assert f"{blocks} is damaged" in finished.status().stderr
    assert f"{blocks} is damaged" in assert_ends_as(finished, unbroken)


@pytest.mark.parametrize(("at", "ranks"), [(1, 1), (25, 1), (9, 2)])
def test_a_full_disk_stops_the_run_and_harms_nothing(grid, unbroken, at, ranks):
    refused = grid.run(env=fault("full", at, grid.folder), ranks=ranks, expect=1)
    assert refused.stderr.count("No space left on device") == 1
    assert "damaged" not in assert_ends_as(grid, unbroken)


def test_a_second_job_is_refused_until_the_first_dies(grid, unbroken):
    first = start_to_freeze(grid)
    try:
        frozen_ranks(first)
        assert "another job" in grid.run("--shard", "1/2", expect=2).stderr
        assert "1 rank from" in grid.status().stdout
        assert "1 rank from" in grid.status(env=fault("lockless", 0, grid.folder)).stdout
    finally:
        kill(first)
    assert "no job" in grid.status().stdout
    assert_ends_as(grid, unbroken)


def test_a_job_on_another_node_is_known_by_its_heartbeat(tmp_path):
    grid = Grid(tmp_path, [[10.0, 0.9], [10.0, 0.0]], tolerance=1e-9, solver="spectral")
    first = grid.start("--shard", "0/2", env=fault("elsewhere", 0, grid.folder))
    try:
        wait_until(lambda: "1 rank from elsewhere" in grid.status(expect=None).stdout, first)
        first.send_signal(signal.SIGSTOP)
        (heartbeat,) = grid.folder.glob("jobs/*.job")
        pending = grid.folder / "orbits/.apsis-pending-0"
        pending.touch()
        grid.run("--shard", "1/2", "--wall-time", "1e-3", expect=STOPPED)
        assert pending.exists()

        second = grid.start()
        assert "waiting to see" in second.stderr.readline()
        beat_again(heartbeat, time.time() + 1)
        assert "another job" in finish(second, expect=2).stderr
        assert pending.exists()
    finally:
        kill(first)
    beat_again(heartbeat, time.time() - 61)
    assert "no job" in grid.status().stdout
    grid.run("--wall-time", "1e-3", expect=STOPPED)
    assert not pending.exists()
    assert not heartbeat.exists()


def beat_again(heartbeat, when):
    record = bytearray(heartbeat.read_bytes()[32:-4])
    struct.pack_into("<d", record, 16 + len(text("elsewhere")) + 4, when)
    heartbeat.with_suffix(".new").write_bytes(checkpoint([bytes(record)], version=2))
    heartbeat.with_suffix(".new").replace(heartbeat)


def test_amplitudes_reach_the_table_through_a_restart(tmp_path):
    grid = Grid(tmp_path, [[10.0, 0.0]], fluxes_only=True, amplitudes=True, tolerance=1e-6)
    grid.run()
    grid.edit(orbits=[[10.0, 0.0], [10.0, 0.1]])
    grid.run(ranks=2)
    lines = run("export", grid.folder, "--format", "amplitudes").stdout.splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    (row,) = (row for row in rows if [float(row[key]) for key in "elmn"] == [0, 2, 2, 0])
    omega = 2 * 10**-1.5
    flux = 2 * omega**2 * (float(row["real"]) ** 2 + float(row["imag"]) ** 2) / (16 * math.pi)
    run("flux", "--p", 10, "--e", 0, "--output", tmp_path / "flux.h5")
    with h5py.File(tmp_path / "flux.h5") as file:
        assert flux == pytest.approx(2 * file["amplitudes/energy_infinity"][:].max(), rel=1e-6)
    assert "extended" not in grid.status().stdout
    grid.edit(amplitudes=False)
    assert "amplitudes = false contradicts" in grid.run(expect=2).stderr


def test_a_file_system_without_locks_gets_a_warning(grid, unbroken):
    lockless = fault("lockless", 0, grid.folder)
    assert assert_ends_as(grid, unbroken, env=lockless).count("has no locks") == 1
    assert "no job" in grid.status(env=lockless).stdout


def test_status_passes_over_the_users_own_jobs(finished):
    (finished.folder / "jobs/last-week").mkdir()
    assert "no job" in finished.status().stdout


def test_shards_run_side_by_side_and_the_last_merges(grid, unbroken):
    assert "waits for the other shards" in grid.run("--shard", "1/3").stdout
    assert len(grid.stored("result")) == 2
    assert not grid.table.exists()
    for job in [grid.start("--shard", f"{index}/3") for index in (0, 2)]:
        finish(job)
    assert grid.table.read_bytes() == unbroken.table.read_bytes()


def test_added_orbits_and_a_tighter_tolerance_extend_a_run_under_a_reader(grid, unbroken):
    grid.edit(orbits=ORBITS[2:4], tolerance=1e-4)
    grid.run()
    with h5py.File(grid.table) as reader:
        grid.edit(tolerance=SETTINGS["tolerance"])
        assert "0 of 2 orbits finished" in grid.run().stderr
        grid.edit(orbits=ORBITS)
        assert "2 of 5 orbits finished" in assert_ends_as(grid, unbroken)
        assert len(reader["p"][:]) == 2


@pytest.mark.parametrize("change", [{"tolerance": 1e-7}, {"orbits": [*ORBITS, [11.0, 0.0]]}])
def test_a_table_that_the_run_has_outgrown_is_said_to_be_old(finished, change):
    def remarks():
        said = finished.status().stdout + run("export", finished.folder).stderr
        return said.count("from before the run was extended")

    os.utime(finished.table, (0, 0))  # a copy of a folder has its times in any order
    assert remarks() == 0
    finished.edit(**change)
    finished.run("--wall-time", 1e-9, expect=STOPPED)
    finished.table.touch()
    assert remarks() == 2


def test_a_damaged_table_is_named_and_written_again(finished, unbroken):
    spoil(finished.table, "truncated")
    assert f"{finished.table} is damaged" in finished.status().stdout
    assert "5 of 5 orbits finished" in assert_ends_as(finished, unbroken)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"tolerance": 1e-3}, "tolerance = 0.001 contradicts"),
        ({"fluxes_only": False}, "kind = force contradicts"),
        ({"solver": "spectral"}, "solver = spectral contradicts"),
        ({"lmax": 9}, "lmax = 9 contradicts"),
        ({"orbits": ORBITS[1:]}, "p = 10, e = 0.3 is stored"),
        ({"orbits": ORBITS[2:]}, "no longer lists it (one of 2 such)"),
    ],
)
def test_a_contradiction_is_refused_by_name(finished, change, named):
    before = finished.contents()
    finished.edit(**change)
    assert named in finished.run(expect=2).stderr
    assert finished.contents() == before


@pytest.mark.parametrize("names", [["table.h5"], ["table.h5", "orbits/list.csv"], ["manifest"]])
def test_files_from_elsewhere_are_not_overwritten(grid, names):
    files = {grid.folder / name: b"precious" for name in names}
    for path, contents in files.items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(contents)
    for options in (["--dry-run"], []):
        assert "would be overwritten" in grid.run(*options, expect=2).stderr
    assert grid.contents() == files


def test_a_run_whose_orbits_were_cleared_away_can_only_be_repeated(finished, unbroken):
    shutil.rmtree(finished.folder / "orbits")
    finished.edit(orbits=ORBITS[1:])
    assert "would be overwritten" in finished.run(expect=2).stderr
    finished.edit(orbits=ORBITS)
    assert "0 of 5 orbits finished" in finished.run("--dry-run").stdout
    assert_ends_as(finished, unbroken)


def test_a_dry_run_writes_nothing(grid):
    assert "core-hours" in grid.run("--dry-run").stdout
    assert not grid.folder.exists()


def checkpoint(records, version=1):
    """Format 1, from docs/clusters.md alone. Every later release must still read it."""

    def sealed(data):
        return data + struct.pack("<I", zlib.crc32(data))

    body = b"".join(sealed(struct.pack("<Q", len(record)) + record) for record in records)
    return sealed(b"APSISCKP" + struct.pack("<IQ", version, 24 + len(body))) + body


def text(word):
    return struct.pack("<Q", len(word)) + word.encode()


def label(p, e, block_format=1):
    numbers = struct.pack("<3d", p, e, SETTINGS["tolerance"])
    rest = struct.pack("<ii??i", -1, -1, False, True, block_format)
    return numbers + text("auto") + text("series") + rest


def test_a_result_in_the_first_format_is_read_and_a_newer_one_refused(finished):
    result = (
        struct.pack("<d?Q", 2.5, False, 1)
        + text("a note from the past")
        + struct.pack("<iq9d", 7, 123, *range(1, 10))
        + text("point-source")
        + struct.pack("<i", 0)
        + struct.pack("<6Qd", *[0] * 7) * 2
        + struct.pack("<6d", *[0] * 6)
    )
    path = finished.folder / "orbits/p10_e0.3.result"
    path.write_bytes(checkpoint([label(10, 0.3), result]))
    assert "misses the tolerance: a note from the past" in finished.run(expect=3).stdout
    with h5py.File(finished.table) as table:
        assert table["energy_horizon"][0] == 2

    path.write_bytes(checkpoint([label(10, 0.3), result], version=99))
    before = finished.contents()
    assert "format 99" in finished.run(expect=1).stderr
    assert finished.contents() == before


def test_an_orbit_that_fails_is_flagged_and_tried_again(finished, unbroken):
    for name in ("p10_e0.3", "p12_e0.1"):
        (finished.folder / f"orbits/{name}.result").unlink()
    block_format = struct.unpack_from("<i", finished.stored("result")[0].read_bytes(), 92)[0]
    nonsense = struct.pack("<3i2dQd", 0, 2, 0, 0, 0, 1, 1.0)
    blocks = finished.folder / "orbits/p10_e0.3.blocks"
    blocks.write_bytes(checkpoint([label(10, 0.3, block_format), nonsense]))
    assert "4 of 5 orbits finished, 1 failed" in finished.run(expect=3).stdout
    assert "p = 10, e = 0.3 failed" in finished.status().stdout
    blocks.unlink()
    assert_ends_as(finished, unbroken)
