//! The interface in a pseudo-terminal.

mod change;

use std::time::Duration;

use crate::pty::Terminal;
use crate::support::{BINARY, Scratch, signal};

#[test]
fn the_main_job_can_be_watched_paused_resized_and_left() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch, "");
    terminal.press("++++");
    for text in [
        "h1-dijets",
        "1 Bins",
        "2 Moments",
        "3 Convergence",
        "4 Fit",
        "converged",
        "gluon.a",
        "z_max",
    ] {
        terminal.wait_for(text);
    }
    terminal.press(" ");
    terminal.wait_for("paused");
    for (cols, rows) in [(1, 1), (20, 5), (79, 23), (80, 24)] {
        terminal.resize(cols, rows);
    }
    terminal.press("\x1b[B\x1b[B2zV");
    terminal.wait_for("Q² 150–200, pT 18–30");
    terminal.press("?");
    terminal.wait_for("Help for Moments");
    terminal.press("q");
    assert_eq!(terminal.finish(), 0);
    assert!(scratch.json("predict")["events"].as_u64() > Some(0));
}

#[test]
fn a_signal_saves_the_run_and_restores_the_terminal() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch, "tour");
    terminal.press("++++++++");
    terminal.wait_for("z_max");
    signal(terminal.process(), "TERM");
    assert_eq!(terminal.finish(), 0);
    assert!(scratch.json("predict tour")["events"].as_u64() > Some(0));
}

#[test]
fn a_run_shows_a_progress_bar() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch, "run tour --precision 1e-5");
    terminal.wait_for(" left");
    terminal.press("\x03");
    terminal.wait_for("which are saved");
    assert_eq!(terminal.finish(), 1);
}

#[test]
fn a_screen_that_does_not_change_costs_no_bytes() {
    let scratch = Scratch::with_fixture();
    let mut terminal = Terminal::open(&scratch, "small.ron");
    terminal.wait_for("converged");
    terminal.record(Duration::from_secs(1));
    terminal.press("~");
    assert_eq!(terminal.record(Duration::from_secs(1)), "");
}

#[test]
fn no_more_colours_are_used_than_the_terminal_has() {
    let scratch = Scratch::with_fixture();
    let sent = |arguments: &str, environment: &[(&str, &str)]| {
        let mut terminal = Terminal::run(&scratch, BINARY, arguments, environment);
        terminal.wait_for("converged");
        terminal.press("3v\x0c");
        terminal.wait_for("[Map]");
        terminal.press("\x0c");
        terminal.record(Duration::from_secs(1))
    };
    assert!(sent("small.ron", &[]).contains("48;5;"));
    let coloured = sent("small.ron", &[("TERM", "xterm")]);
    assert!(coloured.contains("36m") && !coloured.contains("8;5;"));
    let light = sent("small.ron", &[("COLORFGBG", "0;15")]);
    assert!(light.contains("34m") && !light.contains("33m"));
    let plain = sent("small.ron --ascii", &[("NO_COLOR", "1")]);
    assert!(
        plain.is_ascii()
            && plain.contains(";7m")
            && (31..=36).all(|code| !plain.contains(&format!("{code}m")))
    );
}

#[test]
fn a_steered_fit_is_saved_and_gives_the_same_headless() {
    let scratch = Scratch::with_fixture();
    let mut terminal = Terminal::open(&scratch, "small.ron");
    terminal.wait_for("converged");
    terminal.press("4zjt7.5\rx]bRf");
    terminal.wait_for("μR×2");
    terminal.wait_for("converged · χ²/ndf");
    terminal.press("s\x7f\x7f\x7f\x7f-steered.ron\r");
    terminal.wait_for("saved; headless: mellinfit fit small-steered.ron --dir runs/small");
    let fit = scratch.json("fit small-steered.ron --dir runs/small");
    assert_eq!(fit["points"], 3);
    terminal.wait_for(&format!("χ²/ndf {:.1}/2", fit["chi2"].as_f64().unwrap()));
    let by_flags = scratch
        .json("fit small.ron --set gluon.c=7.5 --fix gluon.c --exclude four-bins[2] --mu-r 2");
    assert!(
        (crate::support::number(&fit["chi2"]) - crate::support::number(&by_flags["chi2"])).abs()
            < 1e-5
    );
}

/// The interface as a job of an interactive shell, and its process id.
fn under_a_shell(scratch: &Scratch) -> (Terminal, u32) {
    scratch.write("start", format!("echo $$ > pid; exec {BINARY} small.ron"));
    let mut shell = Terminal::run(scratch, "bash", "--norc --noprofile -i", &[("PS1", "$ ")]);
    shell.press("sh start\r");
    shell.wait_for("converged");
    (shell, String::from_utf8(scratch.read("pid")).unwrap().trim().parse().unwrap())
}

#[test]
fn ctrl_z_suspends_and_the_screen_comes_back() {
    let scratch = Scratch::with_fixture();
    let (mut shell, _) = under_a_shell(&scratch);
    shell.press("\x1a");
    shell.wait_for("Stopped");
    assert!(shell.is_restored());
    // In the background it leaves the screen and the keyboard to the shell.
    shell.press("bg; sleep 0.5; jobs\r");
    shell.wait_for("Running");
    assert!(shell.is_restored());
    shell.press("fg; exit\r");
    shell.wait_for("converged");
    shell.press("q");
    assert_eq!(shell.finish(), 0);
}

#[test]
fn keys_act_again_after_a_stop_from_outside() {
    for name in ["STOP", "TSTP"] {
        let scratch = Scratch::with_fixture();
        let (mut shell, process) = under_a_shell(&scratch);
        signal(process, name);
        shell.wait_for("Stopped");
        shell.press("printf '\\033[2J'; echo cleared$?\r");
        shell.wait_for("cleared0");
        shell.press("fg; exit\r");
        shell.wait_for("converged");
        shell.press("q");
        assert_eq!(shell.finish(), 0, "{name}");
    }
}

#[test]
fn ctrl_z_is_refused_where_no_shell_could_resume() {
    let scratch = Scratch::with_fixture();
    let mut terminal = Terminal::open(&scratch, "small.ron");
    terminal.wait_for("converged");
    terminal.press("\x1a");
    terminal.wait_for("no shell");
    terminal.press("q");
    assert_eq!(terminal.finish(), 0);
}

#[test]
fn pasted_text_is_never_taken_as_keys() {
    let scratch = Scratch::with_fixture();
    let mut terminal = Terminal::open(&scratch, "small.ron");
    terminal.wait_for("converged");
    terminal.paste("4 equal Quarks\r");
    terminal.wait_for("pasted text");
    terminal.press("4t");
    terminal.paste("1.25\rq");
    terminal.wait_for("set gluon.a 1.25");
    terminal.press("\x03");
    assert_eq!(terminal.finish(), 0);
    assert!(!scratch.path("runs/small/export").exists());
}

#[test]
fn a_locale_without_unicode_gives_ascii() {
    let scratch = Scratch::with_fixture();
    for (all, language, is_ascii) in
        [("C", "en_US.UTF-8", true), ("", "de_DE.ISO-8859-1", true), ("en_GB.utf8", "C", false)]
    {
        let environment = [("LC_ALL", all), ("LC_CTYPE", ""), ("LANG", language)];
        let mut terminal = Terminal::run(&scratch, BINARY, "small.ron", &environment);
        terminal.wait_for("converged");
        assert_eq!(terminal.contents().is_ascii(), is_ascii, "{environment:?}");
        terminal.press("q");
        assert_eq!(terminal.finish(), 0);
    }
}

#[test]
fn the_list_of_runs_is_printed_once_without_a_terminal() {
    let scratch = Scratch::with_fixture();
    scratch.write("eic.ron", "Session(title: \"Dijets at the EIC\", measurements: [Jets(x: inf)])");
    scratch.write("runs/broken/moments.mellin", "not a run");
    let listed = scratch.json("runs")["runs"].take();
    let entry =
        |name: &str| listed.as_array().unwrap().iter().find(|own| own["name"] == name).unwrap();
    assert!(entry("small")["state"] == "finished" && entry("small")["session"] == "small.ron");
    assert!(
        entry("eic.ron")["state"] == "not begun"
            && entry("eic.ron")["title"] == "Dijets at the EIC"
    );
    assert_eq!(entry("broken")["state"], "unreadable");
    assert_eq!(entry("hera-global")["directory"], "runs/hera-global");
    assert!(scratch.expect(0, "runs runs").stdout.contains("small"));
    scratch.expect(2, "runs nowhere");
}

#[test]
fn the_list_of_runs_is_live_and_leaving_a_run_comes_back_to_it() {
    let scratch = Scratch::with_fixture();
    let mut terminal = Terminal::open(&scratch, "runs");
    terminal.wait_for("Four of H1's dijet bins");
    terminal.record(Duration::from_millis(300));
    assert_eq!(terminal.record(Duration::from_secs(1)), "");
    let _run = scratch.spawn("run tour --precision 1e-5 --threads 1");
    terminal.wait_for("running");
    terminal.press("\r");
    terminal.wait_for("converged");
    terminal.press("q");
    terminal.wait_for("runs and sessions in");
    terminal.press("j\r");
    terminal.wait_for("attached");
    terminal.press("\x03");
    assert_eq!(terminal.finish(), 0);
}

#[test]
fn a_session_is_as_it_was_after_a_look_at_the_list() {
    let scratch = Scratch::with_fixture();
    scratch.write("bad.ron", "Session(titel: 1)");
    let mut terminal = Terminal::open(&scratch, "small.ron");
    terminal.wait_for("converged");
    terminal.press(":mu-r 2\r");
    terminal.wait_for("μR×2");
    terminal.press("Oj\r");
    terminal.wait_for("did you mean `title`");
    terminal.press("k\r");
    terminal.wait_for("μR×2");
    terminal.press("3vE");
    terminal.wait_for("the figure is in runs/small/export/convergence-map.svg");
    terminal.press("q");
    assert_eq!(terminal.finish(), 0);
}

#[test]
fn the_log_has_checkpoints_and_the_orders_of_others() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch, "tour --threads 1");
    terminal.press(":precision 0.001%\rL");
    terminal.wait_for("checkpoint saved");
    scratch.expect(0, "steer tour --pause");
    terminal.wait_for("the run has paused, on an order from outside");
    terminal.press("q");
    assert_eq!(terminal.finish(), 0);
}
