"""Sixty seeded kills or more, half in mid-write: python3 -m pytest tests/slow/test_kills.py"""

import random
import shutil
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "grid"))
from harness import Grid, kill_repeatedly

ORBITS = [[10.0, 0.2], [8.0, 0.1], [14.0, 0.3], [20.0, 0.0]]
SETTINGS = {"tolerance": 1e-4, "checkpoint_interval": 0.02}


def test_a_force_grid_survives_sixty_kills(tmp_path):
    unbroken = Grid(tmp_path / "unbroken", ORBITS, **SETTINGS)
    unbroken.run()
    grid = Grid(tmp_path / "killed", ORBITS, **SETTINGS)
    generator = random.Random(2026)
    kills = 0
    while kills < 60:
        kills += kill_repeatedly(grid, generator, kills=30, longest_life=0.4)
        assert "damaged" not in grid.run().stderr
        assert grid.table.read_bytes() == unbroken.table.read_bytes()
        assert len(grid.contents()) == len(unbroken.contents())
        shutil.rmtree(grid.folder)
