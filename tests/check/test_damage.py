"""Random damage to schedules and other tables. `python benchmarks/damage.py` tries many more."""

import random
from collections import Counter

import damage
import pytest


def test_each_undamaged_schedule_fails_by_its_one_row(tmp_path):
    schedules = [damage.clean(random.Random(seed)) for seed in range(20)]
    assert len({tuple(one.failing[2:]) for one in schedules}) == len(damage.FAILING)
    assert {damage.outcome(one, tmp_path) for one in schedules} == {"still fails"}


def test_a_row_that_is_made_to_pass_is_noticed(tmp_path):
    typed = damage.clean(random.Random(0))
    typed.failing[damage.L :] = ["4", "0.1", "2", "900", "20", ""]
    assert damage.outcome(typed, tmp_path) == "SILENT PASS"


def test_a_damaged_schedule_never_passes_in_silence(tmp_path):
    outcomes = {seed: damage.outcome(damage.damaged(seed), tmp_path) for seed in range(300)}
    assert [(seed, damage.damaged(seed).done) for seed, found in outcomes.items() if found == "SILENT PASS"] == []
    counts = Counter(outcomes.values())
    assert counts["still fails"] > 75 and counts["refused"] > 75 and counts["warned of"] > 0


@pytest.mark.parametrize("kind", damage.READERS)
@pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
def test_edits_and_long_cells_give_a_result_or_a_refusal(kind, write, tmp_path):
    """Reading that took more than linear time would not end."""
    read, text = damage.READERS[kind]
    assert read(write("whole.csv", text))
    last = text.partition("\n")[0].count(",")
    long = [damage.with_a_long_cell(kind, row, last, piece, 100_000) for row in (0, 1) for piece in "x1"]
    for one in (*long, *(damage.edited(kind, seed) for seed in range(100))):
        damage.seconds_to_read(kind, one, tmp_path)
