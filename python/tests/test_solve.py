"""solve against enumeration, and draw against `hetsim run`."""

import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hetsim


def throughputs(rates, assignment, shares_throughput, backhaul_mbps):
    mbps = np.zeros(len(rates))
    for cell in set(assignment) - {-1}:
        own = np.equal(assignment, cell)
        mbps[own] = 1 / (1 / rates[own, cell]).sum() if shares_throughput[cell] else rates[own, cell] / own.sum()
        mbps[own] *= min(1, backhaul_mbps[cell] / mbps[own].sum())
    return mbps


SCORES = {
    "pf": lambda mbps, weight: weight @ np.log(mbps),
    "sum": lambda mbps, weight: weight @ mbps,
    "maxmin": lambda mbps, weight: (mbps / weight).min(),
    "alpha 0.5": lambda mbps, weight: 2 * weight @ np.sqrt(mbps),
    "alpha 2": lambda mbps, weight: -weight @ (1 / mbps),
}


@pytest.mark.parametrize("objective", SCORES)
def test_solve_finds_what_enumeration_finds(objective):
    random, outcomes = np.random.default_rng(1), set()
    name, _, alpha = objective.partition(" ")
    for _ in range(60):
        rates = random.uniform(1, 50, (5, 3)) * (random.random((5, 3)) < 0.7)
        wifi, sharing = random.random(3) < 0.6, random.choice(["throughput", "airtime"])
        weight, linked = random.uniform(0.5, 2, 5), rates.any(axis=1)
        seats, backhaul = random.choice([1, 2, math.inf], 3), random.choice([15, math.inf], 3)
        wifi_seats = random.integers(2, 6)
        scores = {}
        for assignment in itertools.product(*(np.flatnonzero(row) if row.any() else [-1] for row in rates)):
            users = np.bincount(np.array(assignment)[linked], minlength=3)
            if (users <= seats).all() and users[wifi].sum() <= wifi_seats:
                mbps = throughputs(rates, assignment, wifi & (sharing == "throughput"), backhaul)
                scores[assignment] = SCORES[objective](mbps[linked], weight[linked]), mbps
        given = {"wifi": wifi, "sharing": sharing, "weight": weight, "max_users": seats, "backhaul_mbps": backhaul}
        given |= {"rat_max_users": {"wifi": wifi_seats}, "objective": name, "alpha": float(alpha) if alpha else None}
        outcomes.add(bool(scores))
        if not scores:
            with pytest.raises(hetsim.InfeasibleError):
                hetsim.solve(rates, **given)
            continue
        found = hetsim.solve(np.asfortranarray(np.where(rates > 0, rates, random.choice([0, np.nan]))), **given)
        best, (own, mbps) = max(score for score, _ in scores.values()), scores[tuple(found.assignment)]
        assert (found.status, found.violations) == ("optimal", ()) and found.gap <= 1e-9
        assert [found.objective, found.bound, own] == pytest.approx([best] * 3)
        assert found.mbps == pytest.approx(mbps)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("rates", "given", "message"),
    [
        ([1, 2], {}, "users × cells"),
        ([[1], [1, 2]], {}, "array of numbers"),
        (np.ones((0, 2)), {}, "no users"),
        (np.ones((2, 0)), {}, "no cells"),
        ([[1, 2], [3, -4]], {}, 'user "1".*-4'),
        ([[1, math.inf]], {}, "Inf"),
        ([[1, 2]], {"wifi": [0, 1]}, "True or False"),
        ([[1, 2]], {"weight": [1, 2]}, r"weight must have the shape \(1,\)"),
        ([[1, 2]], {"weight": [math.nan]}, "weight NaN"),
        ([[1, 2]], {"sharing": ["airtime", "throughput"]}, "cell 1 cannot share"),
        ([[1, 2]], {"max_users": 1.5}, "whole number"),
        ([[1, 2]], {"rat_max_users": {"lte": 1}}, "keys"),
        ([[1, 2]], {"objective": "fair"}, "fair"),
        ([[1, 2]], {"objective": "alpha"}, "needs its exponent"),
        ([[1, 2]], {"alpha": 2}, "the objective is pf"),
        ([[1, 2]], {"objective": "alpha", "alpha": 0}, "above 0"),
        ([[1, 2]], {"objective": "alpha", "alpha": math.nan}, "alpha cannot be nan"),
        ([[1, 2]], {"method": "atuo"}, "auto"),
        ([[1, 2]], {"method": "max-signal"}, "signal_dbm"),
        ([[1, 2]], {"gap": 5}, "between 0 and 1"),
    ],
)
def test_bad_input_is_named(rates, given, message):
    with pytest.raises(hetsim.InputError, match=message):
        hetsim.solve(rates, **given)


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(lambda rate: hetsim.solve([[rate]]).mbps[0], range(1, 200))) == list(range(1, 200))


@pytest.mark.parametrize(
    ("config", "settings"),
    [
        ("hetnet", {"users": 25, "problem.weights": "1,2", "problem.wifi_max_users": 2, "tier.pico.backhaul_mbps": 9}),
        ("hetnet", {"users": 8, "problem.objective": "alpha", "problem.alpha": 3}),
        ("hetnet", {"users": 8, "problem.pool": "rat", "problem.objective": "sum", "problem.ofdma_max_mbps": "90%"}),
        ("street", {"mobility.duration_s": 1}),
    ],
)
def test_a_drawn_drop_is_that_of_a_study(run, config, settings):
    runs = hetsim.load(run("run", config, drops=2, methods="auto,max-signal", **settings))["runs"]
    drop = hetsim.draw(config, 1, overrides=settings)
    for row in runs.query("drop == 1 and objective.notna()").itertuples():
        assert hetsim.solve(drop, method=row.method).objective == pytest.approx(row.objective, rel=1e-12)
    assert np.array_equal(np.isnan(drop.sinr_db), drop.rate_mbps == 0)


def test_a_folder_of_rate_tables_can_be_drawn(tmp_path):
    (tmp_path / "cells.csv").write_text("cell,rat,max_users\nap,wifi,1\nmacro,lte,\n")
    (tmp_path / "drop1.csv").write_text("user,ap,macro\nanna,54,12\nben,,30\n")
    drop = hetsim.draw(tmp_path)
    assert (drop.rate_mbps.tolist(), drop.user_name, drop.position_m) == ([[54, 12], [0, 30]], ("anna", "ben"), None)
    assert hetsim.solve(drop).mbps.tolist() == [54, 30]
    assert hetsim.solve(drop, rat_max_users={"wifi": 0}).mbps.tolist() == [6, 15]
    with pytest.raises(hetsim.InputError, match="no drop 1"):
        hetsim.draw(tmp_path, 1)
    with pytest.raises(hetsim.InputError, match="needs a network"):
        hetsim.Env(tmp_path)
