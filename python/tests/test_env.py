"""The environment against the rows and datasets of `hetsim run`."""

import copy
import pickle
import shlex
import sys

import numpy as np
import pytest

import hetsim

SHORT = {"mobility.duration_s": 12}
ARRIVALS = {"users": 8, "mobility.stay_s": 4}
FILES = {"users": 4, "mobility.arrivals_per_s": 3, "mobility.file_mbit": 150, "mobility.max_users": 12}


def play(env, seed, choose):
    """Yields each step's observation and info, and then the reward and info that follow."""
    observation, info = env.reset(seed=seed)
    is_over = False
    while not is_over:
        after, reward, terminated, truncated, next_info = env.step(choose(observation, info))
        yield observation, info, reward, next_info
        observation, info, is_over = after, next_info, terminated or truncated


ALPHA = {"problem.objective": "alpha", "problem.alpha": 3}


@pytest.mark.parametrize("more", [{}, ARRIVALS, FILES, {"problem.objective": "maxmin", "users": 12}, ALPHA])
def test_a_methods_actions_earn_its_row_and_meet_its_links(run, more):
    settings = {**SHORT, **more}
    results = hetsim.load(
        run("run", "street", drops=2, methods="auto,max-signal", **settings, **{"dataset.save": "true"})
    )
    env = hetsim.Env("street", settings)
    for row in results["runs"].query("drop == 1").itertuples():
        own = f"drop == 1 and (method == '{row.method}' or method.isna())"
        cells = results["dataset-assignments"].query(own).set_index(["step", "user"]).to_dict("index")
        links = results["dataset-links"].query(own).groupby("step")

        def replay(observation, info, cells=cells):
            return [max(cells[info["step"], user]["cell"], 0) if user >= 0 else 0 for user in info["user"]]

        steps = list(play(env, 1, replay))
        assert len(steps) == env.steps == 12
        assert np.mean([reward for _, _, reward, _ in steps]) == pytest.approx(row.priced_objective, rel=1e-10)
        assert np.mean([after["objective"] for *_, after in steps]) == pytest.approx(row.objective, rel=1e-12)
        assert np.mean([info["bound"] for _, info, _, _ in steps]) == pytest.approx(row.bound, rel=1e-12)
        for observation, info, _, after in steps:
            row_of = {user: i for i, user in enumerate(info["user"]) if user >= 0}
            for user, i in row_of.items():
                assert observation["serving"][i] == cells[info["step"], user]["last_cell"]
                assert after["mbps"][i] == np.float32(cells[info["step"], user]["mbps"])
            if not row_of:
                continue
            saved = links.get_group(info["step"])
            at = saved["user"].map(row_of), saved["cell"]
            assert observation["mask"].sum() == len(saved) and observation["mask"][at].all()
            for name, fill in {"rate_mbps": 0, "signal_dbm": -200, "sinr_db": -50}.items():
                assert np.array_equal(observation[name][at], saved[name].astype(np.float32))
                assert (observation[name][~observation["mask"]] == fill).all()
            best = saved[saved["is_best"]]
            assert np.array_equal(info["best_action"][best["user"].map(row_of)], best["cell"])


def test_a_policy_earns_the_same_here_as_in_a_study(run, clone):
    command = shlex.join([sys.executable, str(clone / "examples/policy/best_share.py")])
    runs = hetsim.load(run("run", "street", "--policy", "own=" + command, drops=1, methods="a3", **SHORT))["runs"]

    def best_share(observation, info):
        users, action = np.zeros(13), []
        for rates in observation["rate_mbps"]:
            action.append(np.argmax(rates / (users + 1)))
            users[action[-1]] += rates.any()
        return action

    rewards = [reward for _, _, reward, _ in play(hetsim.Env("street", SHORT), 0, best_share)]
    assert np.mean(rewards) == pytest.approx(runs.set_index("method").at["own", "priced_objective"], rel=1e-10)


@pytest.mark.parametrize("objective", [*({"problem.objective": name} for name in ("pf", "sum", "maxmin")), ALPHA])
@pytest.mark.parametrize(
    "more",
    [
        {"users": 10, "problem.weights": [1, 3]},
        {**ARRIVALS, "tier.wifi.max_users": 1, "problem.wifi_max_users": "30%"},
        {**FILES, "tier.pico.backhaul_mbps": 20},
        {"users": 6, "problem.wifi_max_mbps": 60},
    ],
)
def test_no_reward_passes_the_bound(objective, more):
    env = hetsim.Env("street", {**SHORT, **more, **objective})
    env.action_space.seed(1)
    random = np.random.default_rng(1)
    choices = [
        lambda *_: env.action_space.sample(),
        lambda observation, _: (observation["mask"] * random.random(observation["mask"].shape)).argmax(axis=1),
        lambda _, info: info["best_action"],
    ]
    for seed, choose in enumerate(choices):
        for observation, info, reward, after in play(env, seed, choose):
            assert observation in env.observation_space and info["best_action"] in env.action_space
            assert reward <= after["objective"] <= info["bound"] == after["last_bound"]
            assert after["regret"] == info["bound"] - after["objective"]
            assert seed == 0 or after["refused"] == 0 or "tier.wifi.max_users" in more


def test_a_user_keeps_its_row_and_a_newcomer_starts_afresh():
    env = hetsim.Env("street", {**ARRIVALS, "mobility.duration_s": 60})
    rows, last = {}, {}
    for observation, info, _, after in play(env, 0, lambda _, info: info["best_action"]):
        assert np.array_equal(observation["present"], info["user"] >= 0)
        assert not observation["mask"][~observation["present"]].any()
        allowed = np.array(np.split(env.action_masks(), len(info["user"])))
        assert allowed.any(axis=1).all()
        for row in np.flatnonzero(observation["present"]):
            user = info["user"][row]
            assert rows.setdefault(user, row) == row
            assert observation["last_mbps"][row] == last.get(user, 0)
            last[user] = after["mbps"][row]
    assert len(rows) > 4 * len(set(rows.values()))


def test_traces_share_rows_and_a_step_may_have_no_user(tmp_path):
    traces = tmp_path / "traces.csv"
    traces.write_text("user,time_s,x_m,y_m\na,0,10,20\na,1,30,20\nb,4,200,100\nb,6,200,140\n")
    env = hetsim.Env("street", {"mobility.traces.file": traces, "mobility.duration_s": 7, "users": 2})
    steps = list(play(env, 0, lambda _, info: info["best_action"]))
    assert [info["user"].tolist() for _, info, _, _ in steps] == [[0], [0], [-1], [-1], [1], [1], [1]]
    assert [steps[step][0]["position_m"].tolist() for step in (1, 2, 5)] == [[[30, 20]], [[0, 0]], [[200, 120]]]
    assert (steps[2][1]["bound"], steps[2][2]) == (0, 0)


def test_a_cell_out_of_reach_is_refused_and_the_user_stays():
    env = hetsim.Env("street", {"mobility.model": "still"})
    observation, info = env.reset(seed=0)
    assert np.array_equal(env.action_masks(), observation["mask"].ravel())
    first = info["best_action"]
    _, reward, *_ = env.step(first)
    assert reward == info["best_objective"]
    observation, again, _, _, info = env.step(observation["mask"].argmin(axis=1))
    assert (again, info["refused"], info["handovers"]) == (reward, 30, 0)
    assert np.array_equal(observation["serving"], first)


def test_a_wrong_action_raises_and_costs_no_step():
    env = hetsim.Env("street", {"mobility.duration_s": 1})
    with pytest.raises(hetsim.Error, match="call reset"):
        env.step([0] * 30)
    env.reset(seed=0)
    for action in (
        None,
        3,
        [0] * 29,
        [[0] * 30],
        [0.0] * 30,
        [True] * 30,
        ["0"] * 30,
        [13] * 30,
        [-1] * 30,
        [2**40] * 30,
    ):
        with pytest.raises(hetsim.InputError, match="action"):
            env.step(action)
    assert env.step(np.zeros(30, np.uint8))[2:4] == (False, True)
    with pytest.raises(hetsim.Error, match="call reset"):
        env.step([0] * 30)


def test_the_last_observation_is_the_next_state_and_arrays_never_change():
    short, long = (hetsim.Env("street", {"mobility.duration_s": seconds}) for seconds in (1, 5))
    first = short.reset(seed=3), long.reset(seed=3)
    kept = copy.deepcopy(first)
    last, going_on = short.step([6] * 30), long.step([6] * 30)
    np.testing.assert_equal((last[0], last[4]), (going_on[0], going_on[4]))
    long.step([7] * 30)
    long.reset()
    np.testing.assert_equal(first, kept)


def test_a3_plays_the_warm_up(run):
    settings = {"mobility.warm_up_s": 20, "mobility.duration_s": 2}
    results = hetsim.load(run("run", "street", drops=1, methods="a3", **settings, **{"dataset.save": "true"}))
    observation, info = hetsim.Env("street", settings).reset(seed=0)
    assert (info["step"], info["time_s"]) == (20, 20.0) and observation["last_mbps"].any()
    assert np.array_equal(observation["serving"], results["dataset-assignments"].query("step == 20")["last_cell"])


def test_a_snapshot_is_one_step_at_a_point_of_a_sweep(run):
    runs = hetsim.load(run("run", "hetnet", drops=3, methods="auto", users="10,20"))["runs"]
    env = hetsim.Env("hetnet", {"users": [10, 20]}, point=1)
    _, info = env.reset(seed=2)
    _, reward, terminated, truncated, _ = env.step(info["best_action"])
    row = runs.iloc[-1]
    assert (reward, info["bound"], terminated, truncated) == (row["objective"], row["bound"], True, False)


def test_without_a_seed_drops_lie_beyond_any_study():
    env = hetsim.Env()
    drops = [[env.reset(seed=seed)[1]["drop"] for seed in (7, None, None)] for _ in range(2)]
    assert drops[0] == drops[1] and drops[0][0] == 7 and len(set(drops[0])) == 3 and min(drops[0][1:]) >= 10**8


def test_without_the_bound_its_entries_are_absent():
    env = hetsim.Env("street", {"mobility.bound": False})
    names = {*env.reset(seed=0)[1], *env.step([0] * 30)[4]}
    assert "objective" in names
    assert not names & {"bound", "best_action", "best_objective", "prices", "last_bound", "regret"}


def test_limits_that_cannot_be_met_raise():
    env = hetsim.Env("street", {"problem.wifi_max_users": 2, "problem.ofdma_max_users": 3})
    assert env.reset(seed=4)[1]["bound"] == -np.inf
    with pytest.raises(hetsim.InfeasibleError, match=r"drop 4, step 0: .*users"):
        env.step([0] * 30)


@pytest.mark.parametrize(
    ("config", "overrides", "message"),
    [
        ("stret", {}, "did you mean"),
        ("street", {"mobility.sped_m_s": 3}, "speed_m_s"),
        ("street", {"users": None}, "cannot hold None"),
        ("city", {"users": 1_000_000}, "past the limit of 4,000,000"),
        ("street", {"mobility.max_users": 10**6, "mobility.stay_s": 9}, "past the limit of 4,000,000"),
        ("hetnet", {"tier.femto.preset": "pico", "tier.femto.per_km2": 5, "area.keep_sites": False}, "area.keep_sites"),
    ],
)
def test_what_cannot_be_an_environment_is_refused_at_once(config, overrides, message):
    with pytest.raises(hetsim.InputError, match=message):
        hetsim.Env(config, overrides)


def test_a_copy_has_the_same_arguments_and_a_process_of_its_own():
    env = hetsim.Env("street", {"users": np.int64(5), "tier.pico.positions_m": np.array([[1.5, 2], [30, 40]])})
    twin = pickle.loads(pickle.dumps(env))
    first = env.reset(seed=2)
    env.close()
    np.testing.assert_equal(twin.reset(seed=2), first)
    assert twin.cells.position_m[-2:].tolist() == [[1.5, 2], [30, 40]] and twin.cells.is_wifi.sum() == 6
