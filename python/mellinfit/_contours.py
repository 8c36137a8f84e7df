"""The paths along which moments are summed. They have the fields and defaults of a session's."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Ray:
    """n = c + z·exp(iφ), with a Gauss rule of `points` points between each two `edges` in z.

    `c` must be to the right of the densities' poles, and `phi` is in degrees, from 90 to 175.
    """

    c: float = 2.2
    phi: float = 135.0
    edges: Sequence[float] = (0.0, 1.0, 3.0, 7.0, 15.0)
    points: int = 8


@dataclass(frozen=True, kw_only=True)
class Hyperbola:
    """n = c + μ[sin α − sin(α − it)], with `points` points of the midpoint rule up to `t_max`.

    `c` must be to the right of the densities' poles, and `alpha` is in radians.
    """

    c: float = 2.0
    mu: float = 1.5
    alpha: float = 0.7
    t_max: float = 3.5
    points: int = 16
