//! Names as publishers write them, in TeX or in capitals, brought into forms that can be compared.

/// TeX commands that only change how a name looks.
const STYLES: [&str; 11] = [
    "\\langle",
    "\\rangle",
    "\\mathrm",
    "\\mathit",
    "\\textrm",
    "\\textit",
    "\\text",
    "\\rm",
    "\\left",
    "\\right",
    "\\displaystyle",
];

/// `name` in lower case, and without its [`STYLES`].
fn without_styles(name: &str) -> String {
    let spelt = name.to_lowercase().replace('²', "2").replace('³', "3").replace('σ', "sigma");
    STYLES.iter().fold(spelt, |name, command| name.replace(command, " "))
}

/// The runs of letters and digits in a name, in lower case.
pub fn words(name: &str) -> Vec<String> {
    without_styles(name)
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// Whether one of the [`words`] of `name` is among `wanted`.
pub fn has_word(name: &str, wanted: &[&str]) -> bool {
    words(name).iter().any(|word| wanted.contains(&word.as_str()))
}

/// A name without its TeX, brackets and letter case: `$\langle P_T \rangle_2$` gives `pt2`.
pub fn plain(name: &str) -> String {
    words(name).concat()
}

/// The [`plain`] parts of a name that stand below a fraction's bar.
pub fn denominators(name: &str) -> Vec<String> {
    let name = if name.contains("frac") { name.replace("}{", "/") } else { name.to_owned() };
    name.replace("\\over ", "/").split('/').skip(1).map(plain).collect()
}

/// The name of a source of error in our table, in lower-case letters, digits and underscores.
///
/// A sign is spelt out, so that `lumi_e+p` and `lumi_e-p` stay two sources. A hyphen, as in
/// `DESY-10-170`, only separates words.
pub fn identifier(label: &str) -> String {
    let characters: Vec<char> = label.to_lowercase().chars().collect();
    let mut spelt = String::new();
    for (index, &character) in characters.iter().enumerate() {
        match character {
            '+' => spelt += " plus ",
            '-' | '−' if is_minus(&characters[..index], &characters[index + 1..]) => {
                spelt += " minus ";
            }
            _ if character.is_alphanumeric() => spelt.push(character),
            _ => spelt.push(' '),
        }
    }
    spelt.split_whitespace().collect::<Vec<_>>().join("_")
}

/// Whether the dash between `before` and `after` is a sign: in `e-p`, or where it neither joins two
/// words nor stands between spaces.
fn is_minus(before: &[char], after: &[char]) -> bool {
    match (before, after) {
        ([.., 'e'], ['p', rest @ ..]) if rest.first().is_none_or(|c| !c.is_alphabetic()) => true,
        ([.., ' '], [' ', ..]) => false,
        ([.., left], [right, ..]) => !(left.is_alphanumeric() && right.is_alphanumeric()),
        _ => true,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Lower,
    Upper,
}

/// The variable and the edge that a column's name could mean: `q2min`, `pt_high`, `lowQ2`, `pt1`.
/// It is an edge only if another column is the opposite one.
pub fn edge(name: &str) -> Option<(String, Edge)> {
    const LOWER: [&str; 6] = ["min", "lower", "low", "lo", "down", "dn"];
    const UPPER: [&str; 5] = ["max", "upper", "high", "hi", "up"];
    let name = name.to_lowercase();
    let marks = || {
        LOWER
            .map(|mark| (mark, Edge::Lower))
            .into_iter()
            .chain(UPPER.map(|mark| (mark, Edge::Upper)))
    };
    let numbers = [("1", Edge::Lower), ("2", Edge::Upper)];
    let at_end = |(mark, edge): (&str, Edge)| Some((name.strip_suffix(mark)?.to_owned(), edge));
    let anywhere = |(mark, edge): (&str, Edge)| {
        let is_marked =
            name.starts_with(mark) || ["min", "max"].contains(&mark) && name.contains(mark);
        is_marked.then(|| (name.replacen(mark, "", 1), edge))
    };
    let (variable, edge) = marks()
        .find_map(at_end)
        .or_else(|| marks().find_map(anywhere))
        .or_else(|| numbers.into_iter().find_map(at_end))?;
    Some((variable.trim_matches(['_', ' ', '-']).to_owned(), edge))
}
