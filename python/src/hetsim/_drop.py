"""One drop of a config, as arrays."""

import contextlib
import dataclasses
import operator
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hetsim._arguments import Config, arguments
from hetsim._errors import InputError
from hetsim._server import Server

Floats = NDArray[np.float64]


@dataclasses.dataclass(frozen=True, eq=False)
class Cells:
    """A network's cells, in the order of the arrays' columns. A limit that is absent is inf."""

    name: tuple[str, ...]
    rat: tuple[str, ...]
    """Each is "wifi" or "ofdma"."""
    tier: tuple[str, ...]
    sharing: tuple[str, ...]
    """What a cell's users get equal parts of: "throughput" or "airtime"."""
    position_m: Floats
    max_users: Floats
    backhaul_mbps: Floats

    def __len__(self) -> int:
        return len(self.name)

    @property
    def is_wifi(self) -> NDArray[np.bool_]:
        return np.array([rat == "wifi" for rat in self.rat], dtype=np.bool_)


@dataclasses.dataclass(frozen=True, eq=False)
class Drop:
    """A problem that `solve` takes whole. What a table of rates does not hold is None."""

    rate_mbps: Floats
    """Users × cells, with 0 for no link."""
    signal_dbm: Floats | None
    """Users × cells, with NaN for no link, as in `sinr_db`."""
    sinr_db: Floats | None
    position_m: Floats | None
    weight: Floats
    user_name: tuple[str, ...]
    cells: Cells
    objective: str
    pool: str
    rat_max_users: dict[str, float]
    rat_max_mbps: dict[str, float]
    notes: tuple[str, ...]
    """What hetsim assumed or skipped in the config's files."""
    alpha: float | None = None
    """The exponent of the objective "alpha"."""


def draw(
    config: Config,
    drop: int = 0,
    *,
    overrides: Mapping[str, object] | None = None,
    point: int = 0,
    workers: int = 1,
) -> Drop:
    """Returns the drop that `hetsim run` gives that number, or its step 0 if users move.

    `overrides` maps dotted keys of the config to values, and `point` picks one of a sweep's points.
    """
    with contextlib.closing(Server(arguments(config, overrides, point, workers))) as server:
        reply = server.call({"do": "draw", "drop": drop_number(drop)})
    for limit in ("rat_max_users", "rat_max_mbps"):
        reply[limit] = dict(zip(("wifi", "ofdma"), reply[limit].tolist(), strict=True))
    reply["cells"] = take_cells(reply)
    values: dict[str, Any] = {field.name: reply.get(field.name) for field in dataclasses.fields(Drop)}
    return Drop(**values)


def drop_number(drop: int) -> int:
    if not 0 <= operator.index(drop) < 2**63:
        raise InputError(f"there is no drop {drop}: use 0 to 2**63 - 1")
    return int(drop)


def take_cells(reply: dict[str, Any]) -> Cells:
    """Takes the cells' entries out of a reply."""
    return Cells(**{field.name: reply.pop("cell_" + field.name) for field in dataclasses.fields(Cells)})
