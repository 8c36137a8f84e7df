//! Feeds the reader that the environment variable `READER` names. It may refuse, but must not panic.

#![no_main]

use std::sync::LazyLock;

use mellinfit::internals::{READERS, Reader, panic_is_expected};

static READER: LazyLock<Reader> = LazyLock::new(|| {
    let name = std::env::var("READER").expect("READER must name a reader; see fuzz/run");
    READERS.iter().find(|(own, _)| *own == name).expect("there is no such reader").1
});

libfuzzer_sys::fuzz_target!(
    init: {
        // libFuzzer's hook ends the process, even for a dependency's panic that the reader catches.
        let abort = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !panic_is_expected() {
                abort(panic);
            }
        }));
    },
    |bytes: &[u8]| {
        (*READER)(bytes);
    }
);
