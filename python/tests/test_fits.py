"""Fits, their bands and exports, and χ² as a function."""

import json
import runpy
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from iminuit import Minuit
from numpy.testing import assert_allclose, assert_array_equal

import mellinfit
from mellinfit import Fit, Moments, Session

EXAMPLE = runpy.run_path(str(Path(__file__).parents[1] / "examples/minuit.py"))
ALL_KINDS = ["gluon.a", "gluon.b", "gluon.c", "alpha_s"]


def errors(fit: Fit) -> np.ndarray:
    return np.array(list(fit.errors.values()))


def test_a_fit_has_its_parts_in_one_order(session: Session, moments: Moments, fit: Fit) -> None:
    assert fit.points == 24 and fit.names == list(fit.values) == ["gluon.a", "gluon.c"]
    assert_allclose(np.sqrt(np.diag(fit.covariance)), errors(fit), rtol=1e-10)
    assert_allclose(fit.session.predict(moments).sigma, fit.sigma, rtol=1e-5)
    assert fit.session.fit(moments).chi2 == pytest.approx(fit.chi2, abs=1e-3)
    assert fit.chi2 < session.replace(free=[]).fit(moments).chi2


@pytest.mark.parametrize("free", [["gluon.a"], ["gluon.a", "gluon.c"], ["alpha_s"]])
def test_minuit_finds_the_same_minimum_and_errors(
    session: Session, moments: Moments, free: list[str]
) -> None:
    session = session.replace(free=free)
    fit = session.fit(moments)
    chi2 = session.chi2(moments)
    # Without the gradient, MINUIT sees nothing of ours but the values of χ².
    alone = Minuit(chi2, chi2.start, name=chi2.names, grad=False)
    alone.tol = 1e-3
    for minuit in [EXAMPLE["minimise"](chi2), alone.migrad().hesse()]:
        assert minuit.valid and minuit.fval == pytest.approx(fit.chi2, abs=1e-3)
        shifts = np.array(minuit.values) - list(fit.values.values())
        assert np.all(np.abs(shifts) < 0.01 * errors(fit))
        # HESSE also counts the curvature of the residuals, which our errors leave out.
        assert_allclose(minuit.errors, errors(fit), rtol=0.1)


def test_minuit_finds_the_same_covariance_for_linear_residuals(moments: Moments) -> None:
    """A Gaussian χ² is a parabola in the normalisations, so the two kinds of errors must agree."""
    text = (Path(__file__).parents[2] / "sessions/h1-dijets.ron").read_text()
    session = Session.parse(text.replace("fit: (", "fit: (chi2: Gaussian, delta_chi2: 4, "))
    session = session.replace(free=["gluon.a", "u_valence.a"])
    minuit = EXAMPLE["minimise"](session.chi2(moments))
    assert_allclose(minuit.covariance, session.fit(moments).covariance, rtol=1e-4)


def test_the_example_runs(capsys: pytest.CaptureFixture[str]) -> None:
    EXAMPLE["main"](precision=0.03)
    assert "gluon.c" in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore::mellinfit.ResultWarning")
def test_chi2_is_right_far_from_the_start_and_has_no_memory(
    session: Session, moments: Moments
) -> None:
    chi2 = session.replace(free=ALL_KINDS).chi2(moments)
    points = chi2.start + [[0, 0, 0, 0], [-3, -0.5, -5, 0.015], [20, 0.4, 9, -0.0105]]
    values = [chi2(point) for point in points]
    fine = mellinfit.Ray(c=2.4, edges=[0, 0.5, 1, 2, 4, 8, 16, 32, 64, 128, 256], points=16)
    for point, value in zip(points, values, strict=True):
        parameters = dict(zip(ALL_KINDS, point, strict=True))
        there = session.replace(parameters=parameters, free=[], contour=fine)
        assert value == pytest.approx(there.fit(moments).chi2, rel=1e-7)
    fresh = session.replace(free=ALL_KINDS).chi2(moments)
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(fresh, points[::-1])) == values[::-1]


@pytest.mark.parametrize("free", [ALL_KINDS, ["alpha_s", "masses.bottom"]])
def test_the_gradient_is_the_slope(session: Session, moments: Moments, free: list[str]) -> None:
    chi2 = session.replace(free=free).chi2(moments)
    point = 1.02 * chi2.start
    value, gradient = chi2.value_and_gradient(point)
    assert value == chi2(list(point)) == chi2(np.repeat(point, 2)[::2])
    assert_array_equal(chi2.gradient(point), gradient)
    steps = np.diag(1e-4 * np.maximum(np.abs(point), 0.1))
    slopes = [(chi2(point + step) - chi2(point - step)) / (2 * step.sum()) for step in steps]
    assert_allclose(gradient, slopes, rtol=1e-4)


def test_chi2_is_infinite_where_it_has_no_value(session: Session, moments: Moments) -> None:
    chi2 = session.chi2(moments)
    for point in [[-1e3, 9.0], [4.0, chi2.limits[1][0] - 1]]:
        value, gradient = chi2.value_and_gradient(point)
        assert value == np.inf and np.all(np.isnan(gradient))
    with pytest.raises(mellinfit.FailedError, match="is not positive"):
        session.chi2(moments, strict=True)([-1e3, 9.0])
    for point in [[4.0], [4.0, np.nan]]:
        with pytest.raises(mellinfit.BadInputError, match="not 2 finite numbers"):
            chi2(point)


def test_the_band_is_the_covariance_times_the_slopes(fit: Fit) -> None:
    x, mu2 = [1e-3, 0.02, 0.3, 0.9], [5, 200]

    def gluon(name: str, step: float) -> np.ndarray:
        moved = fit.session.replace(parameters={name: fit.values[name] + step})
        return moved.evolve(x, mu2).values["gluon"]

    slopes = np.array([(gluon(name, 1e-3) - gluon(name, -1e-3)) / 2e-3 for name in fit.names])
    expected = np.sqrt(np.einsum("isx,ij,jsx->sx", slopes, fit.covariance, slopes))
    assert_allclose(fit.evolve(x, mu2).errors["gluon"], expected, rtol=1e-4)


def test_exports_hold_the_results(
    session: Session, moments: Moments, fit: Fit, tmp_path: Path
) -> None:
    files = fit.export(tmp_path / "fit", progress=False)
    assert all(file.is_file() for file in files) and tmp_path / "fit/report.html" in files
    assert json.loads((tmp_path / "fit/fit.json").read_text())["chi2"] == fit.chi2
    with pytest.raises(mellinfit.BadInputError, match="not empty"):
        fit.export(tmp_path / "fit")

    prediction = session.predict(moments)
    files = prediction.export(tmp_path, ["tables", "pineappl"], overwrite=True, progress=False)
    assert tmp_path / "h1-high-q2-dijets.pineappl.lz4" in files
    bins = json.loads((tmp_path / "predictions.json").read_text())["bins"]
    assert_array_equal([one["sigma"] for one in bins], prediction.sigma)


def test_an_exported_set_gives_the_fit_back(session: Session, fit: Fit, tmp_path: Path) -> None:
    fit.export(tmp_path, "lhapdf", name="mine", progress=False)
    read = session.replace(densities=tmp_path / "mine").evolve([0.01, 0.1], 200)
    assert_allclose(read.values["gluon"], fit.evolve([0.01, 0.1], 200).values["gluon"], rtol=1e-3)


def test_a_session_without_jets_needs_no_events() -> None:
    session = Session.load("hera-inclusive")
    moments = session.run()
    assert moments.events == 0
    assert np.all(session.predict(moments).error == 0)
