"""Prints what the package `parton` finds in a set, at the points of a document from `mellinfit evolve`.

Usage: read_with_parton.py FOLDER SET MEMBER POINTS.json
"""

import json
import sys

import numpy
import parton
from scipy.interpolate import CubicSpline

folder, name, member, file = sys.argv[1:]
pdf = parton.mkPDF(name, int(member), pdfdir=folder)
scales, values = (numpy.array(pdf.pdfset.info[key]) for key in ("AlphaS_Qs", "AlphaS_Vals"))
blocks = numpy.split(numpy.arange(len(scales)), numpy.flatnonzero(numpy.diff(scales) == 0) + 1)


def at(x, mu2):
    def xf(number):
        # With a recent NumPy, parton fails for a single point.
        return float(pdf.xfxQ2(number, [x, x], [mu2, mu2], grid=False)[0])

    block = next(block for block in blocks if mu2 <= scales[block[-1]] ** 2)
    alpha_s = CubicSpline(numpy.log(scales[block] ** 2), values[block])(numpy.log(mu2))
    numbers = {"gluon": 21, "d_bar": -1, "u_bar": -2, "strange": 3, "charm": 4, "bottom": 5}
    valence = {"u_valence": xf(2) - xf(-2), "d_valence": xf(1) - xf(-1)}
    return {"alpha_s": float(alpha_s), **valence, **{key: xf(n) for key, n in numbers.items()}}


with open(file, encoding="utf-8") as points:
    print(json.dumps({"points": [at(p["x"], p["mu2"]) for p in json.load(points)["points"]]}))
