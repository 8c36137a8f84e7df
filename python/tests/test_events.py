"""The user's own weighted events."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mellinfit
from mellinfit import EventMoments, Session


@pytest.fixture
def events(session: Session) -> EventMoments:
    return EventMoments(session, bins=3, alpha_s_power=1, xi_min=1e-3, mu2_range=(30, 1e3))


def test_they_give_their_weights_times_the_densities(
    session: Session, events: EventMoments
) -> None:
    rng = np.random.default_rng(1)
    # As `numpy.loadtxt` or a tree of events gives them: of several types, and not aligned.
    table = np.zeros(20, [("bin", "i1"), ("xi", "f8"), ("mu2", "f4"), ("weight", "f8")])
    table["bin"] = rng.integers(2, size=20)
    table["xi"] = rng.uniform(1e-3, 0.3, 20)
    table["mu2"] = rng.uniform(30, 1e3, 20)
    table["weight"] = rng.uniform(0.5, 1, 20)
    for parton, order in [(21, 0), (-1, 1)]:
        events.add(
            bin=table["bin"],
            parton=parton,
            xi=table["xi"],
            mu2=table["mu2"],
            weight=table["weight"],
            order=order,
        )
    assert events.events == 40

    at = session.evolve(table["xi"], table["mu2"])
    densities = np.diag(at.values["gluon"]) + at.alpha_s * np.diag(at.values["d_bar"])
    terms = table["weight"] * at.alpha_s * densities / table["xi"]
    assert_allclose(events.predict(session), np.bincount(table["bin"], terms, 3), rtol=1e-5)

    n = np.array([[2 + 1j], [1.5]])
    own = table[table["bin"] == 1]
    expected = (own["weight"] * own["xi"] ** -n).sum(axis=1, keepdims=True)
    assert_allclose(events.moment(n, bin=1, parton=21), expected, rtol=1e-4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"xi": [0.1, 1e-4]}, "at index 1: .* outside the range"),
        ({"weight": [1, np.nan]}, "at index 1: .* not finite"),
        ({"bin": [0, 3]}, "no bin 3"),
        ({"bin": [0, -1]}, "no bin -1"),
        ({"bin": [0, 0.5]}, "no bin 0.5"),
        ({"parton": 22}, "no parton 22"),
        ({"order": 2}, "no order 2"),
        ({"mu2": [50, 50, 50]}, "different shapes"),
        ({"weight": np.ma.masked_less([1, -1], 0)}, "masked"),
    ],
)
def test_a_stray_event_is_named_and_nothing_is_added(
    session: Session, events: EventMoments, change: dict[str, object], message: str
) -> None:
    arguments = {"bin": 0, "parton": 21, "xi": [0.1, 0.2], "mu2": 50, "weight": 1} | change
    with pytest.raises(mellinfit.BadInputError, match=message):
        events.add(**arguments)  # type: ignore[arg-type]
    assert events.events == 0 and not events.predict(session).any()
