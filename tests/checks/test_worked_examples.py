"""The examples that open the hardest files are what the code does."""

from support import q, span

from bwmj_ref.checks.functions.rules.shrink_rules import Shrinking, reference
from bwmj_ref.checks.oracle.readings.beam import Beam
from bwmj_ref.checks.oracle.readings.reading import first_reading
from bwmj_ref.checks.tolerance import tolerances
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.rji_os.batch_size import batch_size
from bwmj_ref.rji_os.epochs import Epoch
from bwmj_ref.rji_os.find_jumps import Leaf

HORIZON = 10**6
BATCH = batch_size(HORIZON, 1)


def _readings(*batches):
    beam = Beam(first_reading(ONE_MINUS_ALPHA, tolerances(HORIZON)[0]))
    for action, mean in batches:
        assert beam.play(q(action), BATCH)
        beam.feedback(q(mean) * BATCH, BATCH, 1)
    return beam.alive


def test_a_play_at_a_shared_end_has_two_readings_until_the_next():
    opening = (0, 0), (1, 1), (0.5, 1)
    assert [reading.call.task.left.left for reading in _readings(*opening)] == [0.5, 0]
    [reading] = _readings(*opening, (1, 1))
    assert [leaf.left.left for leaf in reading.agenda.leaves] == [0.5]


def test_a_close_split_is_settled_by_the_next_play():
    [reading] = _readings((0, 0), (1, 0.5))
    assert ([x.optional for x in reading.agenda.pending], len(reading.agenda.leaves)) == ([1, 1], 1)
    split = _readings((0, 0), (1, 0.5), (0.5, 0))[0].agenda
    assert ([task.optional for task in split.pending], [*split.leaves]) == ([False], [])


def test_the_threshold_that_cuts_a_leaf_in_half():
    leaf, epoch = (
        Leaf(span(0.25, 0.75), q(0.5), q(0.5)),
        Epoch(4, q("1/16"), q("1/64"), ONE_MINUS_ALPHA),
    )
    assert reference(Shrinking(leaf, q("13/32"), epoch)) == span(0.25, 0.5)
