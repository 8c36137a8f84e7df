//! Writing a changed setup back into the text of its session.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::Session;
use super::lines::Lines;
use crate::error::{Choice, Diagnostic, Error, Result};
use crate::fit::{Held, Parameter, Role, Setup};
use crate::numerics::mellin::{Hyperbola, Ray, Shape};
use crate::predict::ContourChoice;
use crate::qcd::{HeavyQuarks, builtin};
use crate::text::Source;

/// What to do if the file is there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Overwrite,
}

/// One item to a line, at the depth of the fields of `fit`.
fn listed(brackets: [char; 2], items: impl IntoIterator<Item = String>) -> Option<String> {
    let lines: String = items.into_iter().map(|item| format!("            {item},\n")).collect();
    (!lines.is_empty()).then(|| format!("{}\n{lines}        {}", brackets[0], brackets[1]))
}

fn contour(choice: &ContourChoice) -> String {
    match choice {
        ContourChoice::Auto => "Auto".to_owned(),
        ContourChoice::Given(Shape::Ray(Ray { c, phi, edges, points })) => {
            format!("Ray(c: {c:?}, phi: {phi:?}, edges: {edges:?}, points: {points})")
        }
        ContourChoice::Given(Shape::Hyperbola(Hyperbola { c, mu, alpha, t_max, points })) => {
            format!(
                "Hyperbola(c: {c:?}, mu: {mu:?}, alpha: {alpha:?}, t_max: {t_max:?}, points: {points})"
            )
        }
    }
}

impl Session {
    /// Where the session is saved unless the user names another file.
    pub fn own_path(&self) -> PathBuf {
        if self.written.directory.is_none() {
            format!("{}.ron", self.name).into()
        } else {
            (&self.argument).into()
        }
    }

    fn theory_text(&self, setup: &Setup) -> String {
        let written = self.written.theory;
        let factors = setup.theory.factors;
        let heavy_quarks = match setup.theory.heavy_quarks {
            HeavyQuarks::ZeroMass => String::new(),
            other @ HeavyQuarks::Fonll => format!("heavy_quarks: {other:?}, "),
        };
        format!(
            "(order: {}, flavours: {}, alpha_em: {:?}, evolution: {:?}, flavour_scheme: {:?}, {}mu_r: {:?}, mu_f: {:?})",
            setup.theory.order,
            written.flavours,
            written.alpha_em,
            written.evolution,
            written.flavour_scheme,
            heavy_quarks,
            factors.renormalisation,
            factors.factorisation,
        )
    }

    fn fit_text(&self, setup: &Setup) -> String {
        let Setup { held, model, method, excluded, variations, band_scale2, .. } = setup;
        let start = Held::new(&self.written.densities).ok();
        let values =
            setup.input().zip(start.as_ref().map(|Held(input)| &**input)).into_iter().flat_map(
                |(now, written)| {
                    let independent = Parameter::all(now)
                        .into_iter()
                        .filter(|&p| matches!(model.role(p), Role::Free | Role::Fixed));
                    independent
                        .filter(|p| p.get(now) != p.get(written))
                        .map(|p| format!("\"{p}\": {:?}", p.get(now)))
                },
            );
        let excluded = self.measurements.iter().flat_map(|measurement| {
            let name = &measurement.name;
            let bins = &measurement.bins;
            match excluded.range(bins.clone()).collect::<Vec<_>>() {
                all if all.len() == bins.len() => vec![format!("{name:?}")],
                some => some
                    .into_iter()
                    .map(|bin| format!("{:?}", format!("{name}[{}]", bin - bins.start + 1)))
                    .collect(),
            }
        });
        let rules = model.sum_rules;
        let fields = [
            ("free", listed(['[', ']'], model.free.iter().map(|p| format!("\"{p}\"")))),
            ("values", listed(['{', '}'], values)),
            (
                "bounds",
                listed(
                    ['{', '}'],
                    model
                        .bounds
                        .iter()
                        .map(|(p, b)| format!("\"{p}\": ({:?}, {:?})", b.min, b.max)),
                ),
            ),
            (
                "ties",
                listed(
                    ['{', '}'],
                    model.ties.iter().map(|(p, t)| {
                        format!("\"{p}\": (to: \"{}\", factor: {:?})", t.to, t.factor)
                    }),
                ),
            ),
            (
                "sum_rules",
                Some(format!("(momentum: {}, valence: {})", rules.momentum, rules.valence)),
            ),
            ("hold_densities", held.as_ref().map(|_| "true".to_owned())),
            ("exclude", listed(['[', ']'], excluded)),
            ("chi2", Some(format!("{:?}", method.chi2))),
            ("delta_chi2", Some(format!("{:?}", method.delta_chi2))),
            ("monte_carlo_errors", Some(method.monte_carlo_errors.to_string())),
            ("band_scale2", Some(format!("{band_scale2:?}"))),
            ("variations", listed(['[', ']'], variations.iter().map(super::variations::text))),
        ];
        let lines: String = fields
            .into_iter()
            .filter_map(|(name, value)| Some(format!("        {name}: {},\n", value?)))
            .collect();
        format!("(\n{lines}    )")
    }

    /// The session's own text, in which only the fields that differ for `setup` are written anew.
    pub fn text_for(&self, setup: &Setup) -> String {
        let fields = |setup| {
            [
                ("theory", self.theory_text(setup)),
                ("contour", contour(&setup.contour)),
                ("fit", self.fit_text(setup)),
            ]
        };
        let changed = fields(setup)
            .into_iter()
            .zip(fields(&self.written.setup))
            .filter(|(new, old)| new != old);
        self.written.lines.with_fields(
            &self.written.source.text,
            &changed.map(|(new, _)| new).collect::<Vec<_>>(),
        )
    }

    /// This session as if its file named other densities, with what there is to warn of. Nothing is
    /// free in it, since the session's parameters are not those of the new densities.
    pub fn with_densities(&self, name: &str) -> Result<(Self, Vec<Diagnostic>)> {
        let mut other = self.clone();
        let warnings = other.use_densities(name, "densities")?;
        other.written.densities = other.setup.theory.densities.clone();
        other.written.setup = other.setup.clone();
        // A file's paths are relative to the file, but this one is to the working directory.
        let path = std::path::absolute(name).ok().filter(|_| {
            Path::new(name).exists()
                || name.contains('/') && Path::new(name).parent().is_some_and(Path::exists)
        });
        let densities = match path {
            _ if builtin::NAMES.contains(&name) => format!("Builtin({name:?})"),
            Some(path) => format!("Lhapdf({:?})", path.to_string_lossy()),
            None => format!("Lhapdf({name:?})"),
        };
        let fields = [("densities", densities), ("fit", other.fit_text(&other.setup))];
        let text = self.written.lines.with_fields(&self.written.source.text, &fields);
        other.written.source = Source::new(&self.written.source.name, &text);
        other.written.lines = Lines::new(&other.written.source)?;
        Ok((other, warnings))
    }

    /// Writes a session file that has `setup`. The text is first read back, and is written only if it
    /// gives the same setup. An old file is replaced in one step, so it is never left half written.
    pub fn save(&self, setup: &Setup, path: &Path, existing: Existing) -> Result<()> {
        let text = self.text_for(setup);
        let directory = path.parent().unwrap_or(Path::new(""));
        let elsewhere = "save it in the directory of the session's own file, where its tables are";
        let refuse = |problem: String| Error::bad_input(path.display(), problem, elsewhere);
        let reread =
            Self::parse(Source::new(path.display().to_string(), &text), path, Some(directory))
                .map_err(|error| {
                    refuse(format!(
                        "the session would not load from there: {}",
                        error.diagnostic().problem
                    ))
                })?;
        let binnings = |session: &Self| {
            session.measurements.iter().map(|one| one.binning.clone()).collect::<Vec<_>>()
        };
        if reread.setup != *setup || binnings(&reread) != binnings(self) {
            return Err(refuse(
                "the session would read other tables or values from there".to_owned(),
            ));
        }
        // Through a symbolic link, to the file that it names.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let write = || {
            let beside =
                target.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
            let mut file =
                tempfile::Builder::new().make_in(beside, |path| std::fs::File::create_new(path))?;
            file.write_all(text.as_bytes())?;
            if let Ok(old) = target.metadata() {
                file.as_file().set_permissions(old.permissions())?;
            }
            file.as_file().sync_all()?;
            Ok(if existing == Existing::Overwrite {
                file.persist(&target)?
            } else {
                file.persist_noclobber(&target)?
            })
        };
        write().map(drop).map_err(|error: std::io::Error| match error.kind() {
            std::io::ErrorKind::AlreadyExists => Error::bad_input(
                path.display(),
                "the file exists",
                "name another, or allow overwriting",
            )
            .about(&[Choice::Overwrite]),
            _ => Error::failed(
                path.display(),
                format!("cannot write: {error}"),
                "check the path and its permissions",
            ),
        })
    }
}
