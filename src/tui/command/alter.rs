//! The commands that start a new run: `cut pt 7 50`, `radius 0.7` and `edge pt 11 12`.
//!
//! Each may first name a measurement, or `all`. Otherwise it is about the selected one. Only the words
//! are checked here; the values are left to the checks that a session file gets.

use super::{Command, Completion, Parsed, Scope, any_number, one_of, strings};
use crate::numerics::interval::Interval;
use crate::partonic::Variable;
use crate::session::{Alteration, Session, Setting, SettingValue, limit_label};

const ALL: &str = "all";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Cut,
    Radius,
    Edge,
}

/// What a command changes.
#[derive(Clone, PartialEq)]
enum Subject {
    Setting(&'static Setting),
    Edges(Variable),
}

/// The measurements that a line names.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Unnamed,
    All,
    One(usize),
}

/// A line as far as its values.
struct Resolved<'w> {
    subject: Subject,
    measurements: Vec<usize>,
    values: &'w [&'w str],
}

impl Subject {
    fn name(&self) -> &str {
        match self {
            Self::Setting(setting) => setting.name(),
            Self::Edges(variable) => &variable.name,
        }
    }

    /// Its present value in `measurement`, and what it is.
    fn describe(&self, session: &Session, measurement: usize) -> String {
        let with_unit = |value: String, unit: &str| format!("{value} {unit}").trim_end().to_owned();
        match self {
            Self::Setting(setting) => {
                let value = match session.setting(measurement, setting) {
                    None | Some(SettingValue::Number(0.0) | SettingValue::Range(Interval::ALL)) => {
                        "none".to_owned()
                    }
                    Some(value) => with_unit(value.to_string(), setting.unit),
                };
                format!("now {value} · {}", setting.about)
            }
            Self::Edges(variable) => {
                let edges =
                    strings(session.edges(measurement, variable).into_iter().map(limit_label));
                format!("now {}", with_unit(edges.join(" "), &variable.unit))
            }
        }
    }
}

/// A number that may be infinite.
fn limit(word: &str) -> Parsed<f64> {
    match word.replace('−', "-").replace('∞', "inf").trim_start_matches('+') {
        "inf" => Ok(f64::INFINITY),
        "-inf" => Ok(f64::NEG_INFINITY),
        _ => any_number(word),
    }
}

/// `words` as a physicist might write them, as in `pt>7 GeV` or `y = (0.2, 0.7)`, made plain.
fn plain(words: &[&str]) -> Vec<String> {
    let line = words.join(" ").replace("->", " ").replace(['=', '(', ')', '→'], " ");
    let line = line.replace(['>', '≥'], " > ").replace(['<', '≤'], " < ");
    let is_filler = |word: &str| {
        ["", "to", "gev", "gev2", "gev²", "degrees"].contains(&word.to_lowercase().as_str())
    };
    // A comma within a word may be a decimal comma, which must not split a number in two.
    strings(line.split(' ').map(|word| word.trim_end_matches(',')).filter(|word| !is_filler(word)))
}

/// The value that `words` give to `setting`, which has the value `now`.
fn setting_value(setting: &Setting, now: SettingValue, words: &[&str]) -> Parsed<SettingValue> {
    let name = setting.name();
    let range = |min, max| Ok(SettingValue::Range(Interval::new(min, max)));
    match (now, words) {
        (SettingValue::Number(_), ["none"]) => Ok(SettingValue::Number(0.0)),
        (SettingValue::Number(_), [value] | [">", value]) => {
            any_number(value).map(SettingValue::Number)
        }
        (SettingValue::Number(_), _) => {
            Err(format!("give one number for {name}, which is now {now}"))
        }
        (SettingValue::Range(_), ["none"]) => Ok(SettingValue::Range(Interval::ALL)),
        (SettingValue::Range(now), [">", min]) => range(limit(min)?, now.max),
        (SettingValue::Range(now), ["<", max]) => range(now.min, limit(max)?),
        // A cut on a momentum is a lower limit unless one says otherwise.
        (SettingValue::Range(now), [min]) if setting.unit == "GeV" => range(limit(min)?, now.max),
        (SettingValue::Range(_), [min, max]) => range(limit(min)?, limit(max)?),
        (SettingValue::Range(_), _) => Err(format!(
            "write `cut {name} MIN MAX`, or `> MIN`, `< MAX` or `none`; it is now {now}"
        )),
    }
}

impl Verb {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Cut, Self::Radius, Self::Edge].into_iter().find(|verb| verb.name() == name)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Cut => "cut",
            Self::Radius => "radius",
            Self::Edge => "edge",
        }
    }

    /// What it can change in `measurement`. The cuts that are in use come first.
    fn subjects(self, session: &Session, measurement: usize) -> Vec<Subject> {
        let settings: &'static [Setting] = match self {
            Self::Cut => Setting::CUTS,
            Self::Radius => &[Setting::RADIUS],
            Self::Edge => {
                return session
                    .binned_variables(measurement)
                    .into_iter()
                    .map(Subject::Edges)
                    .collect();
            }
        };
        let with_value = |setting| Some((setting, session.setting(measurement, setting)?));
        let mut all: Vec<_> = settings.iter().filter_map(with_value).collect();
        let unused = [SettingValue::Number(0.0), SettingValue::Range(Interval::ALL)];
        all.sort_by_key(|(_, value)| unused.contains(value));
        all.into_iter().map(|(setting, _)| Subject::Setting(setting)).collect()
    }

    /// What it can change in any measurement, each with those that have it.
    fn all_subjects(self, session: &Session) -> Vec<(Subject, Vec<usize>)> {
        let mut all = Vec::<(Subject, Vec<usize>)>::new();
        for measurement in 0..session.measurements.len() {
            for subject in self.subjects(session, measurement) {
                match all.iter_mut().find(|(known, _)| *known == subject) {
                    Some((_, owners)) => owners.push(measurement),
                    None => all.push((subject, vec![measurement])),
                }
            }
        }
        all
    }

    /// The measurement that `words` begin with, and the words after it. A part of a name is enough if no
    /// other name has it.
    fn target<'w>(session: &Session, words: &'w [&'w str]) -> (Target, &'w [&'w str]) {
        let names = || session.measurements.iter().map(|one| one.name.as_str()).enumerate();
        for count in (1..=words.len()).rev() {
            let typed = plain(&words[..count]);
            if let Some((number, _)) = names().find(|(_, name)| plain(&[name]) == typed) {
                return (Target::One(number), &words[count..]);
            }
        }
        let Some((&first, rest)) = words.split_first() else { return (Target::Unnamed, words) };
        let is_subject = Variable::named(first).is_known()
            || Setting::CUTS.iter().any(|setting| setting.name().starts_with(first));
        let holders: Vec<_> = names().filter(|(_, name)| name.contains(first)).collect();
        match holders[..] {
            _ if first == ALL => (Target::All, rest),
            [(number, _)] if !is_subject && limit(first).is_err() => (Target::One(number), rest),
            _ => (Target::Unnamed, words),
        }
    }

    fn resolve<'w>(self, scope: &Scope, words: &'w [&'w str]) -> Option<Parsed<Resolved<'w>>> {
        let session = scope.context.session;
        let mut all = self.all_subjects(session);
        if all.is_empty() {
            return Some(Err(match self {
                Self::Cut => "the cuts of a grid are part of its file, and cannot be changed",
                Self::Radius => "this session computes no kT or anti-kT jets, and so has no radius",
                Self::Edge => "this session computes no jets; only their bins have edges to move",
            }
            .to_owned()));
        }
        let (target, mut values) = Self::target(session, words);
        let mut index = 0;
        if self != Self::Radius {
            let word;
            (word, values) = values.split_first()?;
            index = match self.subject_index(session, word, &all) {
                Ok(index) => index,
                Err(mistake) => return Some(Err(mistake)),
            };
        }
        let (subject, owners) = all.swap_remove(index);
        let selected = session.measurement_of(scope.context.selected);
        let measurements = match target {
            Target::All => owners,
            Target::Unnamed if owners.len() == 1 => owners,
            Target::Unnamed if owners.contains(&selected) => vec![selected],
            Target::One(number) if owners.contains(&number) => vec![number],
            Target::Unnamed | Target::One(_) => {
                let lacking = if let Target::One(number) = target { number } else { selected };
                let [lacking, owner] =
                    [lacking, owners[0]].map(|one| &session.measurements[one].name);
                return Some(Err(format!(
                    "{lacking} has no {}; begin with `{verb} {owner}` or `{verb} {ALL}`",
                    subject.name(),
                    verb = self.name()
                )));
            }
        };
        Some(Ok(Resolved { subject, measurements, values }))
    }

    /// The index among `all` of what `word` names. `mass` stands for `mass_min`, and `eta` for `eta_lab`.
    fn subject_index(
        self,
        session: &Session,
        word: &str,
        all: &[(Subject, Vec<usize>)],
    ) -> Parsed<usize> {
        let names = strings(all.iter().map(|(subject, _)| subject.name()));
        let word = word.to_lowercase().replace('²', "2").replace('η', "eta").replace('-', "_");
        let with = |suffix| names.iter().position(|name| *name == format!("{word}{suffix}"));
        if let Some(index) = ["", "_min", "_lab"].into_iter().find_map(with) {
            return Ok(index);
        }
        if Self::Edge.all_subjects(session).iter().any(|(subject, _)| subject.name() == word) {
            return Err(format!(
                "only the bins limit {word}; move an edge with `edge {word} OLD NEW`"
            ));
        }
        one_of(if self == Self::Cut { "cut" } else { "binned variable" }, &word, &names)
    }

    /// None if the number of words is wrong.
    pub fn parse(self, scope: &Scope, words: &[&str]) -> Option<Parsed<Command>> {
        let session = scope.context.session;
        let words = plain(words);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let Resolved { subject, mut measurements, values } = match self.resolve(scope, &words)? {
            Ok(resolved) => resolved,
            Err(mistake) => return Some(Err(mistake)),
        };
        // Of several measurements, only those are meant that have the edge.
        if let (Subject::Edges(variable), Some(Ok(from))) =
            (&subject, values.first().map(|word| limit(word)))
        {
            let has_edge = |&one: &usize| {
                session
                    .edges(one, variable)
                    .into_iter()
                    .any(|edge| limit_label(edge) == limit_label(from))
            };
            if measurements.iter().any(has_edge) {
                measurements.retain(has_edge);
            }
        }
        let alteration = |measurement: usize| match (&subject, values) {
            (Subject::Setting(setting), _) => {
                let value = setting_value(setting, session.setting(measurement, setting)?, values);
                Some(value.map(|value| (measurement, Alteration::Set(setting, value))))
            }
            (Subject::Edges(variable), [from, to]) => Some(limit(from).and_then(|from| {
                let variable = variable.clone();
                Ok((measurement, Alteration::MoveEdge { variable, from, to: limit(to)? }))
            })),
            (Subject::Edges(_), _) => None,
        };
        let all: Option<Parsed<Vec<_>>> = measurements.into_iter().map(alteration).collect();
        Some(all?.map(Command::Alter))
    }

    /// What may follow `words`, with the present values.
    pub fn choices(self, scope: &Scope, words: &[&str]) -> Vec<Completion> {
        let session = scope.context.session;
        let offer = |prefix: &str, subject: &Subject, measurement: usize| {
            let name = if self == Self::Radius { "" } else { subject.name() };
            let words = format!("{prefix} {name}").trim().to_owned();
            Completion { words, about: subject.describe(session, measurement) }
        };
        let of_one = |prefix: &str, number: usize| -> Vec<_> {
            self.subjects(session, number)
                .iter()
                .map(|subject| offer(prefix, subject, number))
                .collect()
        };
        let of_all = |prefix: &str| -> Vec<_> {
            let shared =
                self.all_subjects(session).into_iter().filter(|(_, owners)| owners.len() > 1);
            let offer = |(subject, owners): (Subject, Vec<usize>)| {
                let mut offer = offer(prefix, &subject, owners[0]);
                if owners.iter().any(|&other| subject.describe(session, other) != offer.about) {
                    offer.about = format!("in {} measurements, where it now differs", owners.len());
                }
                offer
            };
            shared.map(offer).collect()
        };
        match Self::target(session, words) {
            (Target::Unnamed, []) => {
                let selected = session.measurement_of(scope.context.selected);
                let others =
                    session.measurements.iter().enumerate().filter(|(one, _)| *one != selected);
                let others = others.flat_map(|(number, one)| of_one(&one.name, number));
                of_one("", selected).into_iter().chain(of_all(ALL)).chain(others).collect()
            }
            (Target::All, []) => of_all(""),
            (Target::One(number), []) => of_one("", number),
            _ => match self.resolve(scope, words) {
                Some(Ok(Resolved {
                    subject: Subject::Edges(variable),
                    measurements,
                    values: [],
                })) => {
                    let edges = session.edges(measurements[0], &variable);
                    edges.into_iter().map(|edge| limit_label(edge).into()).collect()
                }
                _ => Vec::new(),
            },
        }
    }

    /// What the palette says while the line is typed: the present value, and what enter will do.
    pub fn remarks(self, scope: &Scope, words: &[&str]) -> Vec<String> {
        let session = scope.context.session;
        let typed = plain(words);
        let typed: Vec<&str> = typed.iter().map(String::as_str).collect();
        let Resolved { subject, measurements, .. } = match self.resolve(scope, &typed) {
            Some(Ok(resolved)) => resolved,
            Some(Err(mistake)) if self.all_subjects(session).is_empty() => return vec![mistake],
            _ => return Vec::new(),
        };
        let place = match measurements[..] {
            _ if session.measurements.len() == 1 => String::new(),
            [one] => format!(" in {}", session.measurements[one].name),
            _ => format!(" in {} measurements, the first", measurements.len()),
        };
        let mut lines = vec![format!(
            "{}{place}: {}",
            subject.name(),
            subject.describe(session, measurements[0])
        )];
        if let Some(Ok(Command::Alter(alterations))) = self.parse(scope, words) {
            let change = match alterations.first() {
                Some((_, Alteration::Set(_, value))) => format!("{} {value}", subject.name()),
                _ => "that edge".to_owned(),
            };
            lines.push(format!("enter starts a new run with {change}, and keeps this one"));
        }
        let loses_data = |&one: &usize| {
            session.measurements[one].data.is_some()
                && session.measurements[one].bins_in_run().is_some()
        };
        if measurements.iter().any(loses_data) {
            lines.push(
                "its data hold only for the present value, and will not be fitted there".to_owned(),
            );
        }
        lines
    }

    /// The line that was probably meant by one that begins with `word`, if that names a setting.
    pub fn line_for(scope: &Scope, word: &str, rest: &str) -> Option<String> {
        let session = scope.context.session;
        if word.eq_ignore_ascii_case("r") {
            return Some(format!("radius {rest}"));
        }
        let knows =
            |verb: &Self| verb.subject_index(session, word, &verb.all_subjects(session)).is_ok();
        [Self::Cut, Self::Edge]
            .into_iter()
            .find(knows)
            .map(|verb| format!("{} {word} {rest}", verb.name()))
    }
}
