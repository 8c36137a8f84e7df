//! Naming the flags in messages from the modules below, which know of no command line.

use crate::error::{Choice, Diagnostic, Error};
use crate::text::shell_word;

/// The message of `error`, with the flag for each choice that it speaks of.
pub fn named(error: &Error) -> Diagnostic {
    let diagnostic = error.diagnostic();
    let mut named = diagnostic.clone();
    for choice in error.choices() {
        let with_flag = match choice {
            Choice::Directory => format!("{choice} with --dir"),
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
