"""Sessions, runs, predictions and densities."""

import csv
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mellinfit
from mellinfit import Hyperbola, Moments, Ray, Session

CHECKOUT = Path(__file__).parents[2]
DIJETS = CHECKOUT / "sessions/h1-dijets.ron"


def rows(path: Path) -> list[dict[str, str]]:
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return list(csv.DictReader(lines))


def test_a_name_a_file_and_text_give_the_same_session(session: Session, moments: Moments) -> None:
    sigma = session.predict(moments).sigma
    assert sigma.shape == (24,) and sigma.dtype == np.float64
    for other in [Session.load(DIJETS), Session.parse(DIJETS.read_text())]:
        assert_array_equal(other.predict(moments).sigma, sigma)


def test_the_bins_are_the_rows_of_the_table(session: Session) -> None:
    table = rows(CHECKOUT / "assets/data/h1-high-q2-dijets.csv")
    bins = session.bins
    assert len(bins) == len(table) and all(bins.measurement == "h1-high-q2-dijets")
    assert_array_equal(bins.data, [float(row["sigma"]) for row in table])
    edges = [[float(row["q2_min"]), float(row["q2_max"])] for row in table]
    assert_array_equal(bins.edges["q2"], edges)
    assert_allclose(bins.correction, [float(row["c_had"]) * float(row["c_ew"]) for row in table])


def test_predictions_agree_with_disent(session: Session, moments: Moments) -> None:
    table = rows(CHECKOUT / "tests/reference/high-q2-disent.csv")[:24]
    sigma, error = ([float(row[name]) for row in table] for name in ["nlo", "nlo_error"])
    prediction = session.replace(densities="les-houches").predict(moments)
    pulls = (prediction.sigma - sigma) / np.hypot(prediction.error, error)
    assert np.abs(pulls).max() < 4.5 and np.mean(pulls**2) < 2.5


def test_moments_give_what_the_events_give_one_by_one(session: Session, moments: Moments) -> None:
    prediction = session.predict(moments)
    assert_allclose(prediction.sigma, prediction.direct, rtol=1e-5)


def test_the_parts_of_a_cross_section(session: Session, moments: Moments) -> None:
    prediction = session.predict(moments)
    assert np.all((0 < prediction.gluon) & (prediction.gluon < prediction.sigma))
    assert np.all((0 < prediction.gluon_lo) & (prediction.gluon_lo < prediction.lo))
    born = session.replace(order="LO").predict(moments)
    assert_allclose(born.sigma, born.lo)


def test_replace_leaves_the_session_and_the_other_choices(
    session: Session, moments: Moments
) -> None:
    before = session.predict(moments).sigma
    both = session.replace(mu_r=2, mu_f=0.5).predict(moments)
    assert_array_equal(session.replace(mu_r=2).replace(mu_f=0.5).predict(moments).sigma, both.sigma)
    assert np.all(both.sigma != before) and np.all(np.isnan(both.direct))
    assert session.replace(parameters={"gluon.a": 5}).parameters["gluon.a"] == 5
    assert session.replace(free=["alpha_s"]).free == ["alpha_s"]
    assert session.replace(densities="les-houches").free == []
    assert_array_equal(session.predict(moments).sigma, before)


@pytest.mark.parametrize(
    "contour",
    [Ray(c=2.5, edges=[0, 1, 3, 7, 15, 30, 60], points=12), Hyperbola(t_max=4.5, points=40)],
)
def test_every_contour_converges_to_the_same(
    session: Session, moments: Moments, contour: Ray | Hyperbola
) -> None:
    prediction = session.replace(contour=contour).predict(moments)
    assert prediction.contour.c == contour.c
    assert prediction.partial_sums.shape == (24, len(prediction.n))
    assert np.all(np.diff(prediction.z_max) > 0)
    assert_allclose(prediction.partial_sums[:, -1], prediction.sigma)
    assert_allclose(prediction.sigma, session.predict(moments).converged, rtol=1e-6)


@pytest.mark.filterwarnings("ignore::mellinfit.ResultWarning")
@pytest.mark.parametrize("contour", [Ray(), Hyperbola()])
def test_a_contour_has_the_defaults_of_a_session(
    moments: Moments, contour: Ray | Hyperbola
) -> None:
    text = DIJETS.read_text().replace("fit:", f"contour: {type(contour).__name__}(), fit:")
    assert Session.parse(text).predict(moments).contour == contour


def test_a_poor_contour_is_a_warning(session: Session, moments: Moments) -> None:
    with pytest.warns(mellinfit.ResultWarning, match="leaves errors of up to") as caught:
        session.replace(contour=Ray(edges=[0, 1])).predict(moments)
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("ignore::mellinfit.ResultWarning")
def test_the_moments_are_analytic(session: Session, moments: Moments) -> None:
    """By Cauchy's theorem, their integral with a test function does not depend on the path."""

    def integral(contour: Ray) -> np.ndarray:
        prediction = session.replace(contour=contour).predict(moments)
        own = prediction.moments()
        assert own.errors["up"].shape == own.values["down"].shape == (24, len(prediction.n))
        # The moments of x⁻¹(1 − x)⁵.
        density = 120 / np.prod([prediction.n + k for k in range(-1, 5)], axis=0)
        return np.asarray((own.values["gluon"] @ (prediction.weight * density)).imag)

    edges = [0, 1, 3, 7, 15, 30, 60]
    first = integral(Ray(c=2, phi=135, edges=edges, points=12))
    assert np.all(first > 0)
    assert_allclose(integral(Ray(c=2.7, phi=120, edges=edges, points=12)), first, rtol=1e-5)


def test_a_run_in_a_directory_goes_on_and_opens(session: Session, tmp_path: Path) -> None:
    first = session.run(events=3e4, seed=7, directory=tmp_path, progress=False)
    assert session.open(tmp_path).events == first.events
    resumed = session.run(events=2 * first.events, directory=tmp_path, progress=False)
    at_once = session.run(events=2 * first.events, seed=7, threads=1, progress=False)
    assert resumed.events == at_once.events > first.events
    assert repr(resumed) == repr(at_once) == repr(session.open(tmp_path))
    with pytest.raises(mellinfit.BadInputError, match="belongs to another session"):
        Session.load("tour").open(tmp_path)


def test_a_run_of_the_first_release_opens() -> None:
    folder = CHECKOUT / "tests/fixtures/format-1"
    assert Session.load(folder / "small.ron").open(folder).events > 0


def test_evolution_agrees_with_hoppet(session: Session) -> None:
    table = rows(CHECKOUT / "tests/reference/evolution-hoppet.csv")
    table = [row for row in table if row["densities"] == "herapdf20-nlo" and row["mu2"] == "200"]
    evolved = session.evolve([float(row["x"]) for row in table], 200)
    assert evolved.alpha_s == pytest.approx(float(table[0]["alpha_s"]))
    for name in ["gluon", "u_valence", "d_bar"]:
        expected = [float(row[name]) for row in table]
        assert_allclose(evolved.values[name], expected, rtol=2e-4, atol=2e-7)


def test_densities_have_the_shape_of_the_arguments(session: Session) -> None:
    x = np.geomspace(1e-4, 1, 6)
    table = session.evolve(x, [10, 100, 1000])
    assert table.values["gluon"].shape == (3, 6) and table.alpha_s.shape == (3,)
    assert table.errors == {} and np.all(table.values["gluon"][:, -1] == 0)
    assert_allclose(session.evolve(x[::-1], 100).values["gluon"], table.values["gluon"][1, ::-1])
    one = session.evolve(x[2], 100).values["gluon"]
    assert isinstance(one, float) and one == pytest.approx(table.values["gluon"][1, 2], rel=1e-8)


def test_results_print_as_text_and_html(moments: Moments, fit: mellinfit.Fit) -> None:
    session = Session.parse(DIJETS.read_text().replace("Gluon density", "<script>"))
    assert "<script> from H1" in repr(session) and "events" in repr(moments)
    assert f"χ²/ndf {fit.chi2:.1f}/22" in repr(fit)
    assert len(repr(session.predict(moments)).splitlines()) > 24
    for result in [session, session.predict(moments), session.evolve(0.1, 10), fit]:
        html = result._repr_html_()  # type: ignore[attr-defined]
        assert "<table>" in html and "<script>" not in html
