"""Progress, Ctrl-C, the interpreter's lock, forks, bad input and panics."""

import io
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

import mellinfit
from mellinfit import Moments, Progress, Session

ENDLESS = 1e15


@pytest.fixture(autouse=True)
def _hear_ctrl_c() -> None:
    """A shell's background job ignores SIGINT, and an endless run would then never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def press_ctrl_c(progress: Progress) -> None:
    if progress.share_done:
        os.kill(os.getpid(), signal.SIGINT)


def test_ctrl_c_saves_a_run_in_a_directory(session: Session, tmp_path: Path) -> None:
    with pytest.raises(KeyboardInterrupt) as caught:
        session.run(events=ENDLESS, directory=tmp_path, progress=press_ctrl_c)
    assert "which are saved" in caught.value.__notes__[0]
    saved = session.open(tmp_path).events
    assert session.run(events=saved + 1, directory=tmp_path, progress=False).events > saved > 0


def test_other_threads_go_on_and_ctrl_c_stops_a_silent_run(session: Session) -> None:
    # The timer's thread can only send the signal if the run has released the interpreter's lock.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        session.run(events=ENDLESS, progress=False)


def test_ctrl_c_adds_no_events(session: Session) -> None:
    events = mellinfit.EventMoments(
        session, bins=1, alpha_s_power=0, xi_min=0.01, mu2_range=(9, 99)
    )
    with pytest.raises(KeyboardInterrupt):
        xi = np.full(10_000_000, 0.1)
        events.add(bin=0, parton=21, xi=xi, mu2=50, weight=1, progress=press_ctrl_c)
    assert events.events == 0


def test_an_exception_in_the_progress_function_stops_the_work(session: Session) -> None:
    def refuse(progress: Progress) -> None:
        raise LookupError(progress.description)

    with pytest.raises(LookupError, match="events"):
        session.run(events=ENDLESS, progress=refuse)


class Terminal(io.StringIO):
    def isatty(self) -> bool:
        return True


def test_progress_is_one_line_in_a_terminal_and_a_few_in_a_log(
    session: Session, monkeypatch: pytest.MonkeyPatch
) -> None:
    def shown(stream: io.StringIO, progress: bool) -> str:
        monkeypatch.setattr(sys, "stderr", stream)
        session.run(seconds=0.5, progress=progress)
        return stream.getvalue()

    monkeypatch.setattr(mellinfit._progress, "FIRST_LINE", 0.01)
    terminal = shown(Terminal(), True)
    assert "events" in terminal and "\n" not in terminal and terminal.endswith(" \r")
    log = shown(io.StringIO(), True)
    assert "events" in log and "\r" not in log
    assert shown(Terminal(), False) == ""


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_run_too(session: Session, moments: Moments, tmp_path: Path) -> None:
    session.run(events=1, directory=tmp_path / "parent", progress=False)
    time.sleep(0.1)
    options = {"events": 1, "directory": tmp_path / "child", "progress": False}
    child = multiprocessing.get_context("fork").Process(target=session.run, kwargs=options)
    child.start()
    child.join(60)
    child.kill()
    assert child.exitcode == 0 and session.open(tmp_path / "child").events > 0


@pytest.mark.parametrize("in_thread", [False, True])
def test_a_panic_is_an_exception(
    session: Session, in_thread: bool, capfd: pytest.CaptureFixture[str]
) -> None:
    with pytest.raises(mellinfit.InternalError, match="a test has asked for this panic"):
        mellinfit._mellinfit._panic(in_thread)
    assert capfd.readouterr().err == ""
    assert session.evolve(0.1, 10).alpha_s > 0


BAD_CALLS: dict[str, Callable[[Session, Moments], object]] = {
    "did you mean `h1-dijets`": lambda s, m: Session.load("h1-dijet"),
    "session:2": lambda s, m: Session.parse("Session(\ntitel: 1)"),
    "no moments stored here": lambda s, m: s.open("nowhere"),
    "precision: it cannot be reached": lambda s, m: s.run(precision=np.nan),
    "events: 0.5 is out of range": lambda s, m: s.run(events=0.5),
    "seconds: the time": lambda s, m: s.run(seconds=np.inf),
    "threads: 0.0": lambda s, m: s.run(threads=0),
    "gluon.z": lambda s, m: s.replace(parameters={"gluon.z": 1}),
    "leaves the range": lambda s, m: s.replace(parameters={"alpha_s": np.nan}),
    "factors from 0.01": lambda s, m: s.replace(mu_r=0),
    "only up to NLO": lambda s, m: s.replace(order="NNLO"),
    "left of the densities' pole": lambda s, m: s.replace(contour=mellinfit.Ray(c=0.5)),
    "edges do not rise": lambda s, m: s.replace(contour=mellinfit.Ray(edges=[])),
    "belongs to another session": lambda s, m: Session.load("tour").predict(m),
    "no parameter is free": lambda s, m: s.replace(free=[]).chi2(m),
    "x: 2.0 is out of range": lambda s, m: s.evolve(2, 10),
    "Landau pole": lambda s, m: s.evolve(0.1, 0.001),
    "0 values of x": lambda s, m: s.evolve([], 10),
}


@pytest.mark.parametrize("message", BAD_CALLS)
def test_bad_input_gets_our_message(session: Session, moments: Moments, message: str) -> None:
    with pytest.raises(mellinfit.BadInputError) as caught:
        BAD_CALLS[message](session, moments)
    assert isinstance(caught.value, ValueError)
    assert message in str(caught.value) and "\n  help: " in str(caught.value)


def test_everything_public_has_a_docstring() -> None:
    classes = [getattr(mellinfit, name) for name in mellinfit.__all__ if name != "__version__"]
    compiled = [one for one in classes if hasattr(mellinfit._mellinfit, one.__name__)]
    members = [own for one in compiled for name, own in vars(one).items() if name[0] != "_"]
    assert len(members) > 50
    assert [one for one in classes + members if not one.__doc__] == []
