//! Names of files, made from the user's names.

use crate::session::Session;

/// `name` in characters that are safe in a file's name.
pub fn file_stem(name: &str) -> String {
    let safe = |c: char| if c.is_ascii_alphanumeric() || "-_".contains(c) { c } else { '_' };
    let stem: String = name.trim_start_matches('-').chars().take(100).map(safe).collect();
    if stem.is_empty() { "unnamed".to_owned() } else { stem }
}

/// The stem for the files of one measurement. It has its number if the name alone would be ambiguous.
pub fn measurement_stem(session: &Session, number: usize) -> String {
    let stem = file_stem(&session.measurements[number].name);
    let alike = session
        .measurements
        .iter()
        .filter(|other| file_stem(&other.name).eq_ignore_ascii_case(&stem));
    if alike.count() > 1 { format!("{stem}.{}", number + 1) } else { stem }
}
