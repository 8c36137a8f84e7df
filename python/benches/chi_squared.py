"""The time of χ² with its gradient when Python calls it, and when Rust does.

Run it in the checkout, with the package installed: `python python/benches/chi_squared.py`. It builds
and runs `chi_squared.rs`, which makes the same calls of the library.
"""

import subprocess
import time
from pathlib import Path

import mellinfit

SESSIONS = ["h1-dijets", "h1-alpha-s", "hera-nnlo"]
# The same as in chi_squared.rs.
EVENTS = 300_000
ROUNDS = 300
SECONDS_PER_ROUND = 0.001


def microseconds_in_python(name: str) -> float:
    """For one call, in the quickest of the rounds."""
    session = mellinfit.Session.load(name)
    chi2 = session.chi2(session.run(events=EVENTS))
    values = 1.001 * chi2.start

    def one_round(calls: int) -> float:
        started = time.perf_counter()
        for _ in range(calls):
            chi2.value_and_gradient(values)
        return (time.perf_counter() - started) / calls

    calls = int(SECONDS_PER_ROUND / one_round(10)) + 1
    return 1e6 * min(one_round(calls) for _ in range(ROUNDS))


def microseconds_in_rust() -> list[float]:
    command = ["cargo", "bench", "--quiet", "--bench", "chi_squared", "--", *SESSIONS]
    package = Path(__file__).parents[1]
    output = subprocess.run(command, cwd=package, check=True, stdout=subprocess.PIPE, text=True)
    return [float(line.split()[1]) for line in output.stdout.splitlines()]


def main() -> None:
    in_rust = microseconds_in_rust()
    print(f"{'session':12}{'Rust/µs':>10}{'Python/µs':>11}{'ratio':>7}")
    for name, rust in zip(SESSIONS, in_rust, strict=True):
        python = microseconds_in_python(name)
        print(f"{name:12}{rust:10.2f}{python:11.2f}{python / rust:7.2f}")


if __name__ == "__main__":
    main()
