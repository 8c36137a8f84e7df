//! `mellinfit manual` and `mellinfit completions`, both made from the command line's own definition.

use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Cli, Options};
use crate::error::Result;

fn print(bytes: &[u8], options: &Options) -> Result<()> {
    let text = String::from_utf8_lossy(bytes);
    options.print(|| serde_json::json!({"text": text}), || text.trim_end().to_owned())
}

pub fn completions(shell: Shell, options: &Options) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "mellinfit", &mut script);
    print(&script, options)
}

/// One page, with a section for each command.
fn page(out: &mut Vec<u8>) -> std::io::Result<()> {
    let man = Man::new(Cli::command());
    man.render_title(out)?;
    for section in [
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_description_section,
        Man::render_options_section,
    ] {
        section(&man, out)?;
    }
    for command in Cli::command().get_subcommands().cloned() {
        let name = format!("mellinfit {}", command.get_name());
        let mut own = Vec::new();
        let man = Man::new(Command::bin_name(command, &name).disable_help_flag(true));
        for section in [
            Man::render_synopsis_section,
            Man::render_description_section,
            Man::render_options_section,
        ] {
            section(&man, &mut own)?;
        }
        let is_heading = |line: &str| line.starts_with(".SH");
        let text = String::from_utf8_lossy(&own);
        let lines = text.lines().map(|line| if is_heading(line) { ".PP" } else { line });
        out.extend(
            format!(".SH \"{}\"\n{}\n", name.to_uppercase(), lines.collect::<Vec<_>>().join("\n"))
                .bytes(),
        );
    }
    out.extend(
        format!(".SH \"EXIT STATUS\"\n{}\n.SH ENVIRONMENT\n{ENVIRONMENT}", super::EXIT_STATUS)
            .bytes(),
    );
    Ok(())
}

const ENVIRONMENT: &str = ".TP\nLHAPDF_DATA_PATH\nFolders, separated by colons, in which LHAPDF sets are found by name.\n\
.TP\nNO_COLOR\nIf set, the interface uses no colours.\n.TP\nCOLORFGBG\nTells the interface whether the background is light.\n";

pub fn manual(options: &Options) -> Result<()> {
    let mut bytes = Vec::new();
    // Writing to memory cannot fail.
    let _ = page(&mut bytes);
    print(&bytes, options)
}
