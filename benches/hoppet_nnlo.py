"""Times HOPPET for the zero-mass NNLO cross sections of the session `hera-inclusive`.

Usage: hoppet_nnlo.py POINTS.csv, with the packages of `pip install hoppet==2.3.0 numpy`.
The last line that it prints is JSON: the cross sections, and the seconds that they took.
"""

import csv
import json
import math
import statistics
import sys
import time

import hoppet

Z_MASS, W_MASS, SIN2 = 91.1876, 80.385, 0.23127
FERMI_CONSTANT, PICOBARN = 1.16638e-5, 3.8937966e8
INPUT_SCALE = math.sqrt(1.9)
# The step in ln(1/x). The benchmark prints how well the results then agree with ours.
STEP = 0.1


def densities(x: float, _scale: float) -> list[float]:
    """x·f of `herapdf20-nlo`, from the top antiquark to the top quark."""

    def term(a: float, b: float, c: float) -> float:
        return float(a * x**b * (1 - x) ** c)

    gluon = term(4.346576, -0.014834, 9.106839) + term(-1.04519, -0.1664, 25)
    u_valence = term(4.073037, 0.713453, 4.840721) * (1 + 13.405266 * x * x)
    d_valence = term(3.151698, 0.805766, 4.079602)
    u_bar = term(0.6 * 0.175617, -0.172358, 8.055252) * (1 + 11.900269 * x)
    d_bar = term(0.6 * 0.175617, -0.172358, 4.885482)
    s = d_bar / 1.5
    return [0, 0, 0, s, u_bar, d_bar, gluon, d_bar + d_valence, u_bar + u_valence, s, 0, 0, 0]


def set_up() -> None:
    hoppet.SetPoleMassVFN(1.47, 4.5, 1e10)
    hoppet.StartExtended(10.0, STEP, 1.0, 300.0, STEP / 4, 3, -6, hoppet.factscheme_MSbar)
    # HOPPET takes the mixing angle from the two masses. A negative number of flavours varies.
    mixing_mass = Z_MASS * math.sqrt(1 - SIN2)
    hoppet.StartStrFctExtended(3, -5, hoppet.scale_choice_Q, 0.0, True, mixing_mass, Z_MASS)
    hoppet.PreEvolve(0.118, Z_MASS, 3, 1.0, INPUT_SCALE)


def cross_section(name: str, q2: float, x: float, y: float) -> float:
    scale = math.sqrt(q2)
    f = hoppet.StrFct(x, scale, scale, scale)
    charge = 1 if "eplus" in name else -1
    y_plus, y_minus = 1 + (1 - y) ** 2, 1 - (1 - y) ** 2
    if "-cc-" in name:
        boson = "Wp" if charge > 0 else "Wm"
        f1, f2, f3 = (f[getattr(hoppet, f"iF{i}{boson}")] for i in (1, 2, 3))
        propagator = FERMI_CONSTANT * W_MASS**2 / (W_MASS**2 + q2)
        overall = PICOBARN * propagator**2 / (2 * math.pi * x) * y_plus / 2
    else:
        kappa = q2 / ((q2 + Z_MASS**2) * 4 * SIN2 * (1 - SIN2))
        v, a = 2 * SIN2 - 0.5, -0.5
        f1, f2 = (
            f[getattr(hoppet, f"iF{i}EM")]
            - kappa * v * f[getattr(hoppet, f"iF{i}gZ")]
            + kappa**2 * (v * v + a * a) * f[getattr(hoppet, f"iF{i}Z")]
            for i in (1, 2)
        )
        f3 = -kappa * a * f[hoppet.iF3gZ] + 2 * kappa**2 * v * a * f[hoppet.iF3Z]
        overall = 1.0
    return float(overall * (f2 - (y * y * (f2 - 2 * x * f1) + charge * y_minus * x * f3) / y_plus))


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    points = [(row["measurement"], float(row["q2"]), float(row["x"]), float(row["y"])) for row in rows]
    started = time.perf_counter()
    set_up()
    setting_up = time.perf_counter() - started
    times, sigmas = [], []
    for _ in range(5):
        started = time.perf_counter()
        hoppet.CachedEvolve(densities)
        hoppet.InitStrFct(3, False, 1.0, 1.0)
        sigmas = [cross_section(*point) for point in points]
        times.append(time.perf_counter() - started)
    result = {"set_up": setting_up, "each": statistics.median(times), "sigmas": sigmas}
    print(json.dumps(result))


main()
