"""The proton's gluon density from jets in deep-inelastic scattering.

The Monte Carlo runs once, and keeps each bin as complex Mellin moments. Every prediction and fit
after that is a short sum along a contour.

    session = mellinfit.Session.load("h1-dijets")
    moments = session.run(precision=0.01)
    session.predict(moments).sigma
    fit = session.fit(moments)
    fit.values["gluon.a"], fit.covariance
"""

from ._contours import Hyperbola, Ray
from ._errors import BadInputError, Error, FailedError, InternalError, ResultWarning
from ._mellinfit import (
    Bins,
    ChiSquared,
    EventMoments,
    Evolved,
    Fit,
    Moments,
    PartonicMoments,
    Prediction,
    Session,
    __version__,
)
from ._progress import Progress

__all__ = [
    "BadInputError",
    "Bins",
    "ChiSquared",
    "Error",
    "EventMoments",
    "Evolved",
    "FailedError",
    "Fit",
    "Hyperbola",
    "InternalError",
    "Moments",
    "PartonicMoments",
    "Prediction",
    "Progress",
    "Ray",
    "ResultWarning",
    "Session",
    "__version__",
]
