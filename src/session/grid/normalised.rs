//! Checks what the bins of a grid are divided by.

use std::path::Path;
use std::sync::Arc;

use crate::data::{AreaUnit, DataTable};
use crate::error::{Diagnostic, Error, Result};
use crate::formats::grid::{self, Choices, Contributions, Imported, Summary, Total};
use crate::inclusive::Normalisation;
use crate::jets::{Acceptance, AlphaEm};
use crate::numerics::interval::Interval;
use crate::partonic::{Bin, Binning, Variable};
use crate::session::jets::check_alpha_em;
use crate::session::measurement::Context;
use crate::session::syntax::{self, NormalisedTo};

/// The beams must give the table's √s within this share.
const ENERGY_TOLERANCE: f64 = 0.005;

/// The size in pb of the unit of a file. One that states none is taken to be in pb.
pub fn picobarn(summary: &Summary) -> Option<f64> {
    summary.unit.as_deref().map_or(Some(1.0), |unit| Some(AreaUnit::in_text(unit)?.picobarn()))
}

/// The range of the variable whose label is Q², as in `Q^2_[GeV^2]` or `q2`.
fn q2_range(bin: &Bin) -> Option<Interval> {
    let is_q2 = |variable: &&Variable| {
        let label = variable.label.to_lowercase().replace('²', "2");
        label.chars().filter(|c| c.is_alphanumeric()).take(2).eq(['q', '2'])
    };
    bin.range(bin.iter().map(|(variable, _)| variable).find(is_q2)?)
}

impl Context<'_> {
    /// The inclusive cross sections that `normalised: true` asks for.
    pub(super) fn inclusive_denominators(
        &self,
        written: &syntax::Grid,
        summary: &Summary,
        binning: &Binning,
        data: Option<&DataTable>,
    ) -> Result<Option<Normalisation>> {
        let require = |holds, field: &str, problem: &str, cure| {
            self.lines.require(holds, &self.path(field), problem, cure)
        };
        if !written.normalised {
            let is_idle = written.beams.is_some()
                || written.event_cuts.is_some()
                || written.alpha_em.is_some();
            let problem = "`beams`, `event_cuts` and `alpha_em` do not change a grid";
            require(
                !is_idle,
                "normalised",
                problem,
                "they describe the denominator of `normalised: true`",
            )?;
            return Ok(None);
        }
        self.agreed("normalised", Some(true), data.and_then(|table| table.description.normalised))?;
        require(
            summary.hadrons.len() == 1 && written.normalised_to.is_none(),
            "normalised",
            "only a cross section with one hadron can be divided by that of deep-inelastic scattering, and by nothing else",
            "to divide by a total, use `normalised_to` alone",
        )?;
        let beams = written.beams.ok_or_else(|| {
            Error::bad_input(
                self.lines.place(&self.path("beams")),
                "the inclusive cross section needs the beams, and the cuts on the event",
                "add them, as in beams: (lepton: 27.6, proton: 920), event_cuts: (y: (0.2, 0.7))",
            )
        })?;
        let cuts = written.event_cuts.unwrap_or_default();
        let alpha_em = written.alpha_em.unwrap_or(self.theory.alpha_em);
        check_alpha_em(alpha_em, &self.path("alpha_em"), self.lines)?;
        self.check_event(beams, &cuts)?;
        let ours = beams.s().sqrt();
        let theirs = summary.energy.unwrap_or(ours);
        let problem = format!("the beams have √s = {ours:.1} GeV, but the table {theirs:.1} GeV");
        require(
            (ours / theirs - 1.0).abs() < ENERGY_TOLERANCE,
            "beams",
            &problem,
            "give the beams of the table",
        )?;

        let acceptance = Acceptance::new(beams, &cuts, Interval::ALL, Interval::ALL);
        let mut ranges = Vec::new();
        for (index, bin) in binning.bins().iter().enumerate() {
            let of_row = || data?.rows[index].kinematics.range(&Variable::Q2);
            let range = q2_range(bin).or_else(of_row).filter(|range| {
                range.min >= AlphaEm::LOWEST_Q2 && !acceptance.clip(*range).is_empty()
            });
            ranges.push(range.ok_or_else(|| {
                Error::bad_input(
                    self.lines.place(&self.path("normalised")),
                    format!("the bin {bin} has no range of Q² within the cuts"),
                    "check `event_cuts`; if the grid calls Q² otherwise, give `data` with q2_min and q2_max",
                )
            })?);
        }
        let all = Normalisation::new(beams, &cuts, alpha_em, ranges);
        self.densities.alpha_s(all.lowest_q2()).map_err(|why| {
            why.at(self.lines.place(&self.path("normalised")), "begin the bins at a higher Q²")
        })?;
        Ok(Some(all))
    }

    /// The total that `normalised_to` asks for, in the unit of `summary`. `own` is the grid's calculation.
    pub(super) fn total(
        &self,
        written: &syntax::Grid,
        choices: &Choices,
        summary: &Summary,
        own: &Contributions,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<Total>> {
        let file = match &written.normalised_to {
            None => return Ok(None),
            Some(NormalisedTo::Sum) => {
                return Ok(Some(Total {
                    all: own.all.clone(),
                    weights: summary.bin_sizes.clone(),
                }));
            }
            Some(NormalisedTo::File(file)) => self.directory.unwrap_or(Path::new("")).join(file),
        };
        let place = self.lines.place(&self.path("normalised_to"));
        let Imported { summary: other, contributions, warnings: more } =
            grid::read(&[file], &place, choices)?;
        warnings.extend(more);
        let conversion = match (picobarn(&other), picobarn(summary)) {
            (Some(theirs), Some(ours)) => theirs / ours,
            _ => 1.0,
        };
        let weights = other.bin_sizes.iter().map(|size| conversion * size).collect();
        Ok(Some(Total { all: Arc::from(contributions), weights }))
    }
}
