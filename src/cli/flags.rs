//! Naming the flags in messages from the modules below, which know of no command line.

use crate::error::{Choice, Diagnostic, Error};
use crate::text::shell_word;

/// The message of `error`, with the flag for each choice that it speaks of.
pub fn named(error: &Error) -> Diagnostic {
    name_choices(error.diagnostic(), error.choices())
}

/// The same for a message that is not an error's.
pub fn name_choices(diagnostic: &Diagnostic, choices: &[Choice]) -> Diagnostic {
    let mut named = diagnostic.clone();
    for choice in choices {
        let with_flag = match choice {
            Choice::Directory => format!("{choice} with --dir"),
            Choice::RunDirectory => "with --dir".to_owned(),
            Choice::Folder => format!("{choice} with --to"),
            Choice::Overwrite => "allow it with --overwrite".to_owned(),
            Choice::Steps => format!("{choice} with --steps"),
            Choice::Exclude => format!("{choice} or with --exclude"),
            Choice::Pulls => format!("{choice} with `fit --details`"),
            Choice::Seed => "--seed".to_owned(),
            Choice::Shard => "--shard".to_owned(),
            Choice::StopWriter => {
                format!("stop it with `mellinfit steer {} --stop`", shell_word(&diagnostic.place))
            }
        };
        let plain = choice.to_string();
        if named.place == plain {
            named.place = with_flag;
        } else {
            named.cure = named.cure.replace(&plain, &with_flag);
        }
    }
    named
}
