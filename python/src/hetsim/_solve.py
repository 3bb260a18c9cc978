"""The best assignment for an array of rates."""

import base64
import dataclasses
import math
import operator
import os
import threading
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hetsim._drop import Drop, Floats
from hetsim._errors import InputError
from hetsim._server import Server


@dataclasses.dataclass(frozen=True, eq=False)
class Solution:
    """A method's answer, with what is proved of it."""

    assignment: NDArray[np.int64]
    """Each user's cell, or -1 for a user without one."""
    mbps: Floats
    objective: float
    bound: float
    """The proved limit on the objective. It is inf, like `gap`, where the method proves none."""
    gap: float
    status: str
    """One of "optimal", "feasible", and "not-found" for an assignment that has `violations`."""
    prices: Floats | None
    """Each cell's dual price, where the method has any."""
    violations: tuple[str, ...]


def solve(
    rate_mbps: ArrayLike | Drop,
    *,
    wifi: ArrayLike | None = None,
    sharing: str | Sequence[str] | None = None,
    weight: ArrayLike | None = None,
    signal_dbm: ArrayLike | None = None,
    tier: Sequence[str] | None = None,
    max_users: ArrayLike | None = None,
    backhaul_mbps: ArrayLike | None = None,
    rat_max_users: Mapping[str, float] | None = None,
    rat_max_mbps: Mapping[str, float] | None = None,
    objective: str | None = None,
    alpha: float | None = None,
    pool: str | None = None,
    method: str = "auto",
    seed: int = 1,
    gap: float = 0,
    effort: float = 1,
    time_limit_s: float = 0,
    workers: int = 1,
) -> Solution:
    """Attaches each user to one cell.

    Args:
        rate_mbps: Users × cells, with 0 or NaN for no link. Or a `Drop`, which then gives
            whatever the arguments from `wifi` to `pool` leave open.
        wifi: A bool for each cell. Without it, all cells are OFDMA.
        sharing: "throughput" (the default) or "airtime" for all access points, or one for each cell.
        weight: One for each user.
        signal_dbm: Users × cells, for the methods that go by signal.
        tier: A name for each cell, for range-expansion.
        max_users: One for all cells or for each, with inf for no limit. So is `backhaul_mbps`.
        rat_max_users: Limits by RAT, as in {"wifi": 10, "ofdma": 20}. So is `rat_max_mbps`.
        objective: "pf" (the default), "sum", "maxmin" or "alpha".
        alpha: The exponent A of the objective "alpha", which maximises Σ weight·w^(1−A)/(1−A).
        pool: "cell" (the default), or "rat" for one medium for each RAT.
        method: A method of `hetsim solve`. The remaining arguments are that command's flags.

    Raises:
        InfeasibleError: No assignment meets the limits, or the method has none.
    """
    if isinstance(rate_mbps, Drop):
        drop, cells, rate_mbps = rate_mbps, rate_mbps.cells, rate_mbps.rate_mbps
        wifi = cells.is_wifi if wifi is None else wifi
        if sharing is None:
            sharing = [own if rat == "wifi" else "" for own, rat in zip(cells.sharing, cells.rat, strict=True)]
        weight = drop.weight if weight is None else weight
        signal_dbm = drop.signal_dbm if signal_dbm is None else signal_dbm
        tier = cells.tier if tier is None else tier
        max_users = cells.max_users if max_users is None else max_users
        backhaul_mbps = cells.backhaul_mbps if backhaul_mbps is None else backhaul_mbps
        rat_max_users = {**drop.rat_max_users, **(rat_max_users or {})}
        rat_max_mbps = {**drop.rat_max_mbps, **(rat_max_mbps or {})}
        objective, pool = objective or drop.objective, pool or drop.pool
        if alpha is None and objective == drop.objective:
            alpha = drop.alpha

    rates = _floats("rate_mbps", rate_mbps)
    if rates.ndim != 2:
        raise InputError(f"rate_mbps must be users × cells, and has the shape {rates.shape}")
    users, columns = rates.shape
    is_wifi = _flags(wifi, columns)
    if isinstance(sharing, str):
        sharing = [sharing if flag else "" for flag in is_wifi]
    request = {
        "do": "solve",
        "rate_mbps": _packed(rates),
        "signal_dbm": None if signal_dbm is None else _packed(_shaped("signal_dbm", signal_dbm, rates.shape)),
        "weight": None if weight is None else _packed(_shaped("weight", weight, (users,))),
        "cell_rat": ["wifi" if flag else "ofdma" for flag in is_wifi],
        "cell_sharing": _texts("sharing", sharing, columns),
        "cell_tier": _texts("tier", tier, columns),
        "cell_max_users": _limits("max_users", max_users, columns),
        "cell_backhaul_mbps": _limits("backhaul_mbps", backhaul_mbps, columns),
        "rat_max_users": _rat_limits("rat_max_users", rat_max_users),
        "rat_max_mbps": _rat_limits("rat_max_mbps", rat_max_mbps),
        "objective": objective,
        "alpha": None if alpha is None else _finite("alpha", alpha),
        "pool": pool,
        "method": method,
        "seed": operator.index(seed),
        "gap": _finite("gap", gap),
        "effort": _finite("effort", effort),
        "time_limit_s": _finite("time_limit_s", time_limit_s),
    }
    reply = _server(workers).call(request)
    values: dict[str, Any] = {field.name: reply.get(field.name) for field in dataclasses.fields(Solution)}
    return Solution(**values)


# Starting a process takes many times as long as a small problem. Each thread keeps its own.
_kept = threading.local()


def _server(workers: int) -> Server:
    key = (os.environ.get("HETSIM"), os.environ.get("PATH"), workers)
    if getattr(_kept, "key", None) != key or not _kept.server.is_running:
        _kept.server, _kept.key = Server([f"--workers={operator.index(workers)}"]), key
    server: Server = _kept.server
    return server


def _floats(name: str, values: ArrayLike) -> Floats:
    try:
        if isinstance(values, np.ma.MaskedArray):
            return np.asarray(np.where(values.mask, np.nan, values.data), dtype="<f8")
        return np.asarray(values, dtype="<f8")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from None


def _shaped(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    array = _floats(name, values)
    if array.ndim == 0:
        return np.full(shape, array)
    if array.shape != shape:
        raise InputError(f"{name} must have the shape {shape}, and has {array.shape}")
    return array


def _packed(array: Floats) -> str:
    return base64.b64encode(array.tobytes()).decode()


def _flags(wifi: ArrayLike | None, cells: int) -> list[bool]:
    flags = np.asarray(False if wifi is None else wifi)
    # Whole numbers could be flags or a list of cells.
    if flags.dtype != np.bool_ or flags.shape not in ((), (cells,)):
        raise InputError(f"wifi must hold True or False for each of the {cells} cells")
    return [bool(flags)] * cells if flags.ndim == 0 else list(flags.tolist())


def _texts(name: str, texts: Sequence[str] | None, cells: int) -> list[str] | None:
    if texts is not None and (isinstance(texts, str) or len(texts) != cells):
        raise InputError(f"{name} must hold a text for each of the {cells} cells")
    return None if texts is None else [str(text) for text in texts]


def _limits(name: str, limits: ArrayLike | None, count: int) -> list[float | None] | None:
    if limits is None:
        return None
    sizes = _shaped(name, limits, (count,)).tolist()
    return [None if size == math.inf or math.isnan(size) else _finite(name, size) for size in sizes]


def _rat_limits(name: str, limits: Mapping[str, float] | None) -> list[float | None] | None:
    if limits is None:
        return None
    if not isinstance(limits, Mapping) or not set(limits) <= {"wifi", "ofdma"}:
        raise InputError(f'{name} must be a dict with the keys "wifi" or "ofdma", and is {limits!r}')
    return _limits(name, [limits.get("wifi", math.inf), limits.get("ofdma", math.inf)], 2)


def _finite(name: str, number: float) -> float:
    if not math.isfinite(number):
        raise InputError(f"{name} cannot be {number}")
    return float(number)
