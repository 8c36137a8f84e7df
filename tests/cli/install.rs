//! What a new user meets first.

use crate::support::{Scratch, bundled};

#[test]
fn sessions_are_listed_and_the_one_to_start_from_is_the_main_job() {
    let scratch = Scratch::new();
    let listed = scratch.json("sessions");
    assert_eq!(
        listed["sessions"].as_array().unwrap().len(),
        std::fs::read_dir(crate::support::project("sessions")).unwrap().count()
    );
    assert_eq!(scratch.expect(0, "sessions tour").stdout, bundled("tour"));
    scratch.expect(0, "sessions --write mine.ron");
    scratch.expect(2, "sessions tour --write mine.ron");
    scratch.expect(0, "run mine.ron --events 1e5");
    assert_eq!(
        scratch.json("predict --dir runs/mine")["bins"][0]["direct"],
        scratch.json("predict mine.ron")["bins"][0]["direct"]
    );
}

#[test]
fn the_manual_and_the_completions_have_every_command() {
    let scratch = Scratch::new();
    let help = scratch.expect(0, "--help").stdout;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|&name| name != "help")
        .collect();
    let manual = scratch.expect(0, "manual").stdout;
    let reference = std::fs::read_to_string(crate::support::project("docs/commands.md")).unwrap();
    assert!(commands.len() > 15);
    for name in commands {
        assert!(
            manual.contains(&format!(".SH \"MELLINFIT {}\"", name.to_uppercase()))
                && reference.contains(&format!("`{name}")),
            "{name}"
        );
    }
    scratch.write("completions", scratch.expect(0, "completions bash").stdout);
    let script = ". ./completions; COMP_WORDS=(mellinfit predict --error); COMP_CWORD=2; _mellinfit mellinfit --error predict; echo $COMPREPLY";
    let completed = std::process::Command::new("bash")
        .args(["-c", script])
        .current_dir(scratch.path(""))
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&completed.stdout), "--error-band\n");
}
