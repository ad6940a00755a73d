"""`save`, `restore`, `tell_all`, and what can be read of a learner in money."""

import copy
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from random import Random

import numpy
import pandas
import pytest
from support import ROOT

from bwmj_ref import Bidder, InputError, Pricer, Principal
from bwmj_ref.formats.states.document import sealed

SHOP = {"horizon": 2000, "cost": 8, "low": 10, "high": 40, "tick": "0.5"}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def trade(learner, rounds, seed=0):
    dice, offers = Random(seed), []
    for _ in range(rounds):
        offers.append(learner.ask())
        learner.tell(offers[-1], dice.random() < (0.6 if offers[-1] <= 24 else 0.3))
    return offers


def saved(rounds=1000):
    pricer = Pricer(**SHOP)
    trade(pricer, rounds)
    pricer.save("state")
    return pricer


@pytest.mark.parametrize("rounds", [0, 1000, 5000])
@pytest.mark.parametrize("as_list", [False, True])
def test_with_the_same_settings_it_goes_on_exactly(caplog, rounds, as_list):
    first, prices = saved(rounds), [x / 2 for x in range(20, 81)]
    second = Pricer(2000, cost="8.0", prices=prices) if as_list else Pricer(**SHOP)
    second.tell(10, True)
    assert second.restore(Path("state")) is True
    assert (trade(second, 500, 1), second.outcomes) == (trade(first, 500, 1), first.outcomes)
    assert (caplog.text, os.listdir()) == ("", ["state"])


def test_a_higher_cost_holds_and_what_is_dropped_is_said(caplog):
    first, second = saved(), Pricer(2000, cost=21, high=40, tick="0.5")
    assert second.restore("state")
    assert second.outcomes == [row for row in first.outcomes if row[0] >= 21] != []
    dropped = [row for row in first.outcomes if row[0] < 21]
    assert f"dropped the {sum(row[2] for row in dropped):,} at {len(dropped)} offers" in caplog.text
    assert min(trade(second, 2000)) >= second.settings["cost"] == 21


@pytest.mark.parametrize("change", [{"cost": 9}, {"horizon": 10**6}, {"tick": 0.1}])
def test_other_settings_keep_every_outcome_that_applies(caplog, change):
    first, second, fresh = saved(), Pricer(**SHOP | change), Pricer(**SHOP | change)
    second.restore("state")
    fresh.tell_all(first.outcomes)
    assert (second.outcomes, trade(second, 300)) == (fresh.outcomes, trade(fresh, 300))
    assert (
        "state was saved with other settings. It kept 1,000 outcomes, and dropped none"
        in caplog.text
    )


def test_rewards_keep_their_value_under_another_largest_reward(caplog):
    first, second = (Principal(99, max_reward=most, tick=0.5) for most in (10, 4))
    first.tell_all([(0, "1/3"), (0.5, 7.25, 2), (1, 9)])
    first.save("state")
    second.restore("state")
    assert second.outcomes == [(0, Fraction(1, 3), 1), (Decimal("0.5"), Decimal("7.25"), 2)]
    assert "dropped the 1 at 1.0" in caplog.text
    assert "may hold rewards above the new max_reward" in caplog.text


@pytest.mark.parametrize("before", [(0, 1000), (900, 1000)], ids=["silence", "time"])
@pytest.mark.parametrize("kind", [Pricer, Principal])
def test_other_settings_hide_no_change(kind, before):
    def made(step):
        if kind is Pricer:
            return Pricer(**SHOP | {"cost": 8 + step / 100, "high": 40 + step})
        return Principal(99, max_reward=1 + step / 100, tick=0.5)

    first, second = made(0), made(1)
    easiest = first.ask()
    first.tell_all([(easiest, *before)])
    first.ask()
    first.tell_all([(easiest, 8, 20 if before[0] == 0 else 100)])
    first.save("state")
    second.restore("state")
    second = kind.from_json(second.to_json())
    second.ask()
    assert second.changes == 1


def test_what_was_set_aside_is_restored_too(caplog):
    first, second = Pricer(**SHOP), Pricer(**SHOP | {"cost": 9})
    first.tell_all([(20, 0, 500), (30, 400, 500)])
    first.ask()
    first.save("state")
    second.restore("state")
    assert (second.changes, second.set_aside, second.outcomes) == (1, first.set_aside, [])
    Pricer(**SHOP | {"low": 25}).restore("state")
    assert "It kept 500 outcomes, and dropped the 500 at 20.0" in caplog.text


@pytest.mark.parametrize("name", ["Pricer", "Bidder", "Principal"])
def test_a_state_of_the_last_release_is_restored(caplog, name):
    file, kind = ROOT / "tests" / "fixtures" / "money" / f"{name}.json", globals()[name]
    loaded = kind.from_json(file.read_text())
    restored = kind(**loaded.settings)
    assert restored.restore(file)
    assert (restored.to_json(), caplog.text) == (loaded.to_json(), "")


def test_a_file_that_cannot_be_used_changes_nothing():
    pricer = saved()
    before = pricer.to_json()
    assert (pricer.restore("absent"), pricer.restore("no/folder")) == (False, False)
    Path("short").write_text(before[:900])
    Path("empty").touch()
    Bidder(9, value=1, tick=1).save("bidder")
    for path, message in [
        ("short", "short: "),
        ("empty", "empty: "),
        ("bidder", "bidder: learner"),
    ]:
        with pytest.raises(InputError, match=f"^{message}"):
            pricer.restore(path)
    for method, path, message in [
        (pricer.restore, ".", "cannot be read: Is a directory"),
        (pricer.restore, None, "path: expected the path of a file"),
        (pricer.save, "no/folder", "no/folder: cannot be written: No such file"),
    ]:
        with pytest.raises(InputError, match=message):
            method(path)
    assert pricer.to_json() == before


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("horizon", 0, "horizon: is impossible"),
        ("looked", 1001, "looked: is more than was told"),
        ("silence", 999, "silence: is more than was told"),
        (
            "marked",
            [{"offer": "10/1", "marks": [{"rounds": 999, "total": "0/1"}]}],
            "is impossible",
        ),
        ("marked", [{"offer": "10/1", "marks": []}], "has no rounds"),
        ("marked", [{"offer": "9/1", "marks": []}], "not on the list"),
        (
            "set_aside",
            [{"offer": "10/1", "told": {"rounds": 1, "trades": 2, "exact": None}}],
            "a total is impossible",
        ),
    ],
)
def test_a_state_must_agree_with_what_its_tests_remember(key, value, message):
    state = json.loads(saved().to_json())
    state["watching"][key] = value
    del state["checksum"]
    with pytest.raises(InputError, match=f"watching: .*{message}"):
        Pricer.from_json(sealed(state))


def test_a_save_reaches_the_disk_before_it_takes_the_name(monkeypatch):
    pricer, steps = saved(), []
    pricer.tell(10, True)

    def fsync(handle):
        is_named = Path("state").read_text() == pricer.to_json()
        steps.append((os.fstat(handle).st_ino, os.fstat(handle).st_size, is_named))

    monkeypatch.setattr(os, "fsync", fsync)
    pricer.save("state")
    file, folder = Path("state").stat(), Path().stat()
    assert steps == [(file.st_ino, file.st_size, False), (folder.st_ino, folder.st_size, True)]


def kills_that_spoil(save, kills):
    pricer, dice, spoilt = saved(), Random(0), 0
    Pricer.from_json(pricer.to_json())
    for _ in range(kills):
        started, ready = os.pipe()
        if not (child := os.fork()):
            try:
                os.write(ready, b".")
                while True:
                    pricer.tell(10, True)
                    save(pricer)
            finally:
                os._exit(1)
        os.read(started, 1)
        time.sleep(dice.uniform(0, 0.02))
        os.kill(child, signal.SIGKILL)
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL
        os.close(started)
        os.close(ready)
        try:
            assert pricer.restore("state")
        except InputError:
            spoilt += 1
            pricer.save("state")
    assert pricer.rounds > 1000 or spoilt
    return spoilt


@pytest.mark.filterwarnings("ignore:This process:DeprecationWarning")
def test_no_kill_spoils_the_file():
    assert kills_that_spoil(lambda pricer: pricer.save("state"), 100) == 0

    def naive(pricer):
        with Path("state").open("w") as file:
            file.write(pricer.to_json())

    assert kills_that_spoil(naive, 20) > 0


def test_the_example_shop_keeps_its_state_when_the_disk_is_full():
    command = f"'{sys.executable}' '{ROOT / 'examples' / 'shop.py'}'"
    subprocess.run(command, shell=True, check=True, capture_output=True)
    before = Path("pricer.json").read_text()
    ran = subprocess.run(f"ulimit -f 4; {command}", shell=True, capture_output=True, text=True)
    assert "pricer.json: cannot be written: File too large" in ran.stderr
    assert (Path("pricer.json").read_text(), os.listdir()) == (before, ["pricer.json"])


@pytest.mark.parametrize(
    "learner",
    [
        Pricer(**SHOP),
        Pricer(9, cost="1/3", prices=[5, 1.5]),
        Bidder(99, value=12, low=1, tick="0.25"),
        Principal(99, max_reward=7, shares=[0, 0.3]),
    ],
)
def test_the_settings_and_outcomes_make_the_learner_again(learner):
    for rounds in (1, 3, 7):
        learner.tell(learner.ask(), rounds // 2, rounds=rounds)
    twin = type(learner)(**learner.settings)
    twin.tell_all(learner.outcomes)
    assert (twin.settings, twin.outcomes) == (learner.settings, learner.outcomes)
    assert (twin.rounds, twin.best()) == (11, learner.best())


def test_tell_all_is_tell_for_each_row():
    rows = [("0.5", 2.5), (1, 7, 3), (0.5, 0, 0), (0.5, "1/3"), [0, 1.0, 2.0]]
    one, other = (Principal(99, max_reward=3, tick=0.5) for _ in range(2))
    one.tell_all(iter(rows))
    for share, reward, *rounds in rows:
        other.tell(share, reward, rounds=rounds[0] if rounds else 1)
    assert one.to_json() == other.to_json()
    pricer, frame = Pricer(**SHOP), pandas.DataFrame({"price": [10.5, 12], "sold": [True, False]})
    pricer.tell_all(frame.itertuples(index=False))
    pricer.tell_all(numpy.array([[10.5, 3, 9]]))
    assert pricer.outcomes == [(10.5, 4, 10), (12, 0, 1)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(10, True), (10.2, True)], r"rows\[1\]: price: '10.2' is not on the list"),
        ([(10, True), (10, 5, 4)], r"rows\[1\]: sold: expected a whole number from 0 to 4"),
        ([(10, True), (10,)], r"rows\[1\]: expected \(price, sold\) or \(price, sold, rounds\)"),
        ([(10, True), {"price": 10, "sold": 1}], r"rows\[1\]: expected"),
        (("10", "1"), r"rows\[0\]: expected"),
        ({10: True}, "rows: expected a list"),
        (pandas.DataFrame({0: [10], 1: [1]}), r"rows\[0\]: expected"),
        ([(10, 0, 6 * 10**17)] * 2, "limit of 1e18"),
    ],
)
def test_one_bad_row_tells_none(rows, message):
    pricer = Pricer(**SHOP)
    with pytest.raises(InputError, match=message):
        pricer.tell_all(rows)
    assert pricer.to_json() == Pricer(**SHOP).to_json()


def test_no_ask_sees_a_part_of_a_day():
    pricer, seen = Pricer(**SHOP), []

    def day():
        for sold in [True] * 60 + [False] * 40:
            asker = threading.Thread(target=lambda: seen.append((pricer.ask(), pricer.rounds)))
            asker.start()
            asker.join()
            yield 10, sold

    pricer.tell_all(day())
    assert (set(seen), pricer.outcomes) == ({(10, 0)}, [(10, 60, 100)])


class Named(Pricer):
    __slots__ = ("shelf",)

    def __init__(self, name):
        super().__init__(**SHOP)
        self.name, self.shelf, self.itself = [name], 3, self


@pytest.mark.parametrize("way", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_keeps_the_attributes_of_a_subclass(way):
    trade(first := Named("tea"), 50)
    second = way(first)
    assert (type(second), second.name, second.shelf, second.itself) == (Named, ["tea"], 3, second)
    assert second.name is not first.name
    assert trade(second, 50) == trade(first, 50)


def test_a_subclass_may_use_the_names_that_earlier_releases_left_free():
    pricer = Named("tea")
    pricer.settings = pricer.outcomes = pricer.changes = pricer.set_aside = "mine"
    for row in [(10, 0, 500), (10, 300, 500)]:
        pricer.tell(row[0], row[1], rounds=row[2])
        pricer.ask()
    assert (copy.deepcopy(pricer).outcomes, pricer.best().contradicted) == ("mine", True)
