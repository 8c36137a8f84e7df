//! The cuts, the radius and the bin edges of a session's measurements, by name.

use std::fmt;

use super::Session;
use crate::jets::{Algorithm, JetCuts, JetObservable, Process};
use crate::numerics::interval::Interval;
use crate::partonic::Variable;
use crate::text::number::label;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SettingValue {
    Number(f64),
    Range(Interval),
}

/// An edge or the end of a range, which may be open.
pub fn limit_label(value: f64) -> String {
    if value.is_finite() { label(value) } else { value.to_string() }
}

impl fmt::Display for SettingValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Number(value) => f.write_str(&limit_label(value)),
            Self::Range(Interval::ALL) => f.write_str("none"),
            Self::Range(Interval { min, max }) => {
                write!(f, "{} to {}", limit_label(min), limit_label(max))
            }
        }
    }
}

/// A cut, or a parameter of the jet algorithm.
#[derive(Debug)]
pub struct Setting {
    /// Its path within a measurement of a session file.
    pub field: &'static str,
    /// Empty for a pure number.
    pub unit: &'static str,
    pub about: &'static str,
    /// None if the jet measurement has no such setting.
    of_jets: fn(&Process) -> Option<SettingValue>,
}

impl PartialEq for Setting {
    fn eq(&self, other: &Self) -> bool {
        self.field == other.field
    }
}

fn jet_cut(process: &Process, cut: fn(&JetCuts) -> Interval) -> Option<SettingValue> {
    process.algorithm.map(|_| SettingValue::Range(cut(&process.jet_cuts)))
}

impl Setting {
    pub const RADIUS: Self = Self {
        field: "algorithm.radius",
        unit: "",
        about: "R of the jet algorithm",
        of_jets: |process| match process.algorithm? {
            Algorithm::Kt(kt) | Algorithm::AntiKt(kt) => Some(SettingValue::Number(kt.radius)),
            Algorithm::Jade(_) => None,
        },
    };

    /// The one cut of an inclusive measurement. It chooses among the points, and changes none of them.
    pub const Q2_MIN: Self =
        Self {
            field: "q2_min", unit: "GeV²", about: "lowest Q² of the points", of_jets: |_| None
        };

    pub const CUTS: &[Self] = &[
        Self {
            field: "jet_cuts.pt",
            unit: "GeV",
            about: "transverse momentum pT of each jet",
            of_jets: |process| jet_cut(process, |cuts| cuts.pt),
        },
        Self {
            field: "jet_cuts.eta_lab",
            unit: "",
            about: "jet pseudorapidity (rapidity) in the lab",
            of_jets: |process| jet_cut(process, |cuts| cuts.eta_lab),
        },
        Self {
            field: "event_cuts.y",
            unit: "",
            about: "inelasticity",
            of_jets: |process| Some(SettingValue::Range(process.event_cuts.y)),
        },
        Self {
            field: "observable.mass_min",
            unit: "GeV",
            about: "lowest invariant dijet mass Mjj",
            of_jets: |process| match process.observable {
                JetObservable::Dijets(dijets) => Some(SettingValue::Number(dijets.mass_min)),
                _ => None,
            },
        },
        Self {
            field: "observable.leading_pt_min",
            unit: "GeV",
            about: "lowest pT of the leading jet",
            of_jets: |process| match process.observable {
                JetObservable::Dijets(dijets) => Some(SettingValue::Number(dijets.leading_pt_min)),
                _ => None,
            },
        },
        Self {
            field: "algorithm.y_cut",
            unit: "",
            about: "resolution ycut of the JADE algorithm",
            of_jets: |process| match process.algorithm? {
                Algorithm::Jade(jade) => Some(SettingValue::Number(jade.y_cut)),
                _ => None,
            },
        },
        Self {
            field: "jet_cuts.eta_breit",
            unit: "",
            about: "jet pseudorapidity in the Breit frame",
            of_jets: |process| jet_cut(process, |cuts| cuts.eta_breit),
        },
        Self {
            field: "jet_cuts.pt_lab",
            unit: "GeV",
            about: "jet pT in the lab",
            of_jets: |process| jet_cut(process, |cuts| cuts.pt_lab),
        },
        Self {
            field: "jet_cuts.theta_lab",
            unit: "degrees",
            about: "polar angle of each jet in the lab",
            of_jets: |process| jet_cut(process, |cuts| cuts.theta_lab),
        },
        Self {
            field: "event_cuts.w2_min",
            unit: "GeV²",
            about: "lowest hadronic mass squared W²",
            of_jets: |process| Some(SettingValue::Number(process.event_cuts.w2_min)),
        },
        Self {
            field: "event_cuts.lepton_energy_min",
            unit: "GeV",
            about: "lowest energy of the electron",
            of_jets: |process| Some(SettingValue::Number(process.event_cuts.lepton_energy_min)),
        },
        Self {
            field: "event_cuts.lepton_theta",
            unit: "degrees",
            about: "polar angle of the electron",
            of_jets: |process| Some(SettingValue::Range(process.event_cuts.lepton_theta)),
        },
        Self {
            field: "event_cuts.cos_gamma_h",
            unit: "",
            about: "cosine of the hadronic angle gamma",
            of_jets: |process| Some(SettingValue::Range(process.event_cuts.cos_gamma_h)),
        },
        Self::Q2_MIN,
    ];

    /// The last part of its field.
    pub fn name(&self) -> &'static str {
        self.field.rsplit('.').next().unwrap_or(self.field)
    }
}

/// One thing in which a measurement of two sessions differs.
#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    pub measurement: usize,
    /// As in `radius` or `pt edge`.
    pub name: String,
    pub old: String,
    pub new: String,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} → {}", self.name, self.old, self.new)
    }
}

impl Session {
    /// That of the measurement with this index, if the run computes it.
    pub(super) fn process(&self, measurement: usize) -> Option<&Process> {
        let first = self.measurements[measurement].bins.start;
        self.jet_measurements().find(|(one, _)| one.bins.start == first).map(|(_, process)| process)
    }

    /// None if the measurement with this index has no such setting. A grid has none at all.
    pub fn setting(&self, measurement: usize, setting: &Setting) -> Option<SettingValue> {
        if let Some(process) = self.process(measurement) {
            return (setting.of_jets)(process);
        }
        let written = |field| {
            let range =
                self.written.lines.value(&format!("measurements[{measurement}].{field}"))?;
            self.written.source.text.get(range)
        };
        let is_inclusive = written("bins").is_some();
        let value = || written(setting.field).and_then(|text| ron::from_str(text).ok());
        (is_inclusive && *setting == Setting::Q2_MIN)
            .then(|| SettingValue::Number(value().unwrap_or(0.0)))
    }

    /// The variables that the bins of a jet measurement limit.
    pub fn binned_variables(&self, measurement: usize) -> Vec<Variable> {
        let axes = self.measurements[measurement].binning.axes();
        let of_jets = axes.filter(|_| self.process(measurement).is_some());
        of_jets.map(|(variable, _)| variable.clone()).collect()
    }

    /// The edges in `variable` of all bins of a jet measurement, each once and in ascending order.
    pub fn edges(&self, measurement: usize, variable: &Variable) -> Vec<f64> {
        let bins = self.process(measurement).into_iter().flat_map(|process| &process.bins);
        let ranges = bins.map(|bin| bin.range(variable)).filter(|&range| range != Interval::ALL);
        let mut edges: Vec<f64> = ranges.flat_map(|range| [range.min, range.max]).collect();
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        edges
    }

    /// The settings and edges in which `changed` differs from this session, from which it was made.
    pub fn differences(&self, changed: &Self) -> Vec<Difference> {
        let mut all = Vec::new();
        for measurement in 0..self.measurements.len() {
            let mut add = |name, old, new| all.push(Difference { measurement, name, old, new });
            for setting in [&Setting::RADIUS].into_iter().chain(Setting::CUTS) {
                let values = [self, changed].map(|session| session.setting(measurement, setting));
                if let [Some(old), Some(new)] = values
                    && old != new
                {
                    add(setting.name().to_owned(), old.to_string(), new.to_string());
                }
            }
            for variable in self.binned_variables(measurement) {
                let [old, new] =
                    [self, changed].map(|session| session.edges(measurement, &variable));
                let only = |ours: &[f64], theirs: &[f64]| {
                    let own = ours.iter().filter(|edge| !theirs.contains(edge));
                    let labels: Vec<_> = own.copied().map(limit_label).collect();
                    if labels.is_empty() { "none".to_owned() } else { labels.join(", ") }
                };
                if old != new {
                    add(format!("{} edge", variable.name), only(&old, &new), only(&new, &old));
                }
            }
        }
        all
    }

    /// `radius 1 → 0.7`, for each of the `differences`. If there are several measurements, it says where.
    pub fn describe(&self, differences: &[Difference]) -> String {
        let mut groups = Vec::<(String, Vec<&str>)>::new();
        for difference in differences {
            let text = difference.to_string();
            let name = &self.measurements[difference.measurement].name;
            match groups.iter_mut().find(|(known, _)| *known == text) {
                Some((_, names)) => names.push(name),
                None => groups.push((text, vec![name])),
            }
        }
        let placed = |(text, names): (String, Vec<&str>)| match names[..] {
            _ if self.measurements.len() == 1 => text,
            [name] => format!("{text} in {name}"),
            _ => format!("{text} in {} measurements", names.len()),
        };
        groups.into_iter().map(placed).collect::<Vec<_>>().join("; ")
    }
}
