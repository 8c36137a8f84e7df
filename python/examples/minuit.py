"""Fits the gluon to H1's dijets with MINUIT, and compares that with mellinfit's own fit.

The two share only the χ². mellinfit takes its errors from the first derivatives of the residuals,
and MINUIT's HESSE takes them from differences of χ², so they differ by the residuals' curvature.
"""

from iminuit import Minuit

import mellinfit


def minimise(chi2: mellinfit.ChiSquared) -> Minuit:
    """MIGRAD from the session's values, and then HESSE."""
    minuit = Minuit(chi2, chi2.start, grad=chi2.gradient, name=chi2.names)
    minuit.tol = 1e-3
    return minuit.migrad().hesse()


def main(precision: float = 0.01) -> None:
    session = mellinfit.Session.load("h1-dijets")
    moments = session.run(precision=precision)
    fit = session.fit(moments)
    minuit = minimise(session.chi2(moments)).minos()

    print(f"{'':8}{'mellinfit':>18}{'MIGRAD, HESSE':>18}{'MINOS':>16}")
    print(f"{'χ²':8}{fit.chi2:18.4f}{minuit.fval:18.4f}")
    for name in fit.names:
        ours = f"{fit.values[name]:.3f} ± {fit.errors[name]:.3f}"
        theirs = f"{minuit.values[name]:.3f} ± {minuit.errors[name]:.3f}"
        interval = f"{minuit.merrors[name].upper:+.3f} {minuit.merrors[name].lower:+.3f}"
        print(f"{name:8}{ours:>18}{theirs:>18}{interval:>16}")


if __name__ == "__main__":
    main()
