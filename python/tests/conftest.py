"""What the tests share. They run against the installed package."""

import pytest

import mellinfit


@pytest.fixture(scope="session")
def session() -> mellinfit.Session:
    return mellinfit.Session.load("h1-dijets")


@pytest.fixture(scope="session")
def moments(session: mellinfit.Session) -> mellinfit.Moments:
    return session.run(precision=0.01, progress=False)


@pytest.fixture(scope="session")
def fit(session: mellinfit.Session, moments: mellinfit.Moments) -> mellinfit.Fit:
    return session.fit(moments, progress=False)
