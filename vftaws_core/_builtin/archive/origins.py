"""What a .vftaws file keeps of the sites' table. No proof depends on it, so a reader may ignore it."""

from __future__ import annotations

import math
from typing import Any

import attrs

from vftaws_core import Frame, InputError, Sites, Spanner
from vftaws_core.plugin import Origin
from vftaws_core.tools.geo import unit_named

from ..files.tables.others import of_one_type


def origin_keys(network: Spanner) -> dict[str, Any]:
    columns = {heading: of_one_type(values) for heading, values in network.sites.columns.items()}
    keys = {"unit": network.frame.plane_unit, "speed": network.frame.speed, "columns": columns}
    return {key: value for key, value in keys.items() if value}


def restored_sites(sites: Sites, frame: Frame, manifest: dict[str, Any]) -> Sites:
    unit, speed = manifest.get("unit", ""), manifest.get("speed")
    if (unit != "" and unit_named(unit) is None) or not (speed is None or 0 < speed < math.inf):
        raise InputError("its unit or its speed is not usable")
    frame = attrs.evolve(frame, plane_unit=unit, speed=speed)
    return attrs.evolve(sites, columns=manifest.get("columns")).with_frame(frame, Origin(is_placed=True))
