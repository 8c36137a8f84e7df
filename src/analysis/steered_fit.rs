//! A fit that a user steers: its setup, its prediction, its present state, and the edits to undo.

use std::ops::Range;
use std::sync::Arc;

use super::Analysis;
use super::orders::highest_orders;
use super::results::{CheckedPrediction, FitState, ReferenceCurves, Results};
use crate::error::{Diagnostic, Error};
use crate::fit::{Curves, Fit, FitReport, Parameter, Profile, Setup, Variations};
use crate::predict::{ContourChoice, DEFAULT_TOLERANCE};
use crate::qcd::{Order, ScaleFactors, Unavailable, builtin};
use crate::run::Run;
use crate::session::{Session, check_contour, order_of_run};

/// With more points than this, each one's importance is left to the `bins` command, and a
/// parameter's change shows in the fit before the prediction is made anew.
const MOST_POINTS_WEIGHED: usize = 400;

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// Moves a parameter by this many notches.
    Nudge(Parameter, i32),
    Set(Parameter, f64),
    ToggleFree(Parameter),
    /// Frees these parameters, or fixes them, and fits again.
    SetFree(Vec<Parameter>, bool),
    /// Takes these bins out of the fit, or back in.
    SetExcluded(Vec<Range<usize>>, bool),
    /// Takes these bins out of the fit, or back in if they all are out.
    ToggleBins(Range<usize>),
    ToggleOrder,
    SetOrder(Order),
    /// Sets the factor on μR.
    SetRenormalisation(f64),
    /// Sets the factor on μF.
    SetFactorisation(f64),
    /// Sets the μ² at which densities are shown.
    SetBandScale(f64),
    /// Uses the densities of this name, with nothing free. None goes back to the session's own.
    SetDensities(Option<String>),
    /// Multiplies the scale factors.
    Factors(ScaleFactors),
    /// Multiplies the μ² at which densities are shown.
    BandScale(f64),
    /// A viewer numbers its requests, and the results give the number of the last one that they
    /// include. So the viewer can show a contour before the fit has caught up with it.
    Contour {
        choice: ContourChoice,
        request: u64,
    },
    /// Starts the fit, pauses it, or does it again with the latest moments.
    StartOrPause,
    Step,
    Undo,
    Redo,
    /// Keeps the fit to compare with, or lets it go.
    Pin,
    Scan(Parameter),
    /// Fits the model variations.
    Vary,
    /// Whether the fit follows the Monte Carlo.
    ToggleFollow,
}

/// A point in the history: a setup, and whether the fit stays at its start.
#[derive(Clone)]
struct Step {
    /// As in [`Results::session`].
    session: Arc<Session>,
    setup: Setup,
    is_paused: bool,
}

/// A fit with the number of events that it rests on.
struct Active {
    fit: Fit,
    events: u64,
}

pub struct SteeredFit {
    session: Arc<Session>,
    now: Step,
    undo: Vec<Step>,
    redo: Vec<Step>,
    run: Arc<Run>,
    inverted: Result<Arc<CheckedPrediction>, Diagnostic>,
    /// Whether `inverted` is still that from before a parameter was moved.
    is_outdated: bool,
    active: Result<Active, Diagnostic>,
    /// A fit to newer moments, which takes the place of the active one when it has ended.
    successor: Option<Active>,
    highest_orders: Arc<[Option<Order>]>,
    follows: bool,
    contour_request: u64,
    /// The state of the active fit, kept until that fit moves.
    fitting: Option<Result<Arc<FitState>, Diagnostic>>,
    pinned: Option<Arc<FitState>>,
    profile: Option<Arc<Profile>>,
    variations: Option<Arc<Variations>>,
    references: Option<(f64, Arc<[ReferenceCurves]>)>,
}

fn diagnostic(error: Error) -> Diagnostic {
    error.diagnostic().clone()
}

/// The problem with its cure, for the status line.
fn explained(error: Error) -> String {
    format!("{}; {}", error.diagnostic().problem, error.diagnostic().cure)
}

type Evaluated = (Result<Arc<CheckedPrediction>, Diagnostic>, Result<Active, Diagnostic>);

/// The prediction, and a fit at its start.
fn evaluate(session: &Session, setup: &Setup, Run { events, sums, .. }: &Run) -> Evaluated {
    let analysis = match Analysis::new(session, setup, sums).map_err(diagnostic) {
        Ok(analysis) => analysis,
        Err(error) => return (Err(error.clone()), Err(error)),
    };
    let inverted = analysis.predict().map(|prediction| {
        let flaw = prediction.flaw(DEFAULT_TOLERANCE);
        Arc::new(CheckedPrediction { prediction, flaw })
    });
    (
        inverted.map_err(diagnostic),
        analysis.fit().map(|fit| Active { fit, events: *events }).map_err(diagnostic),
    )
}

fn show_densities_at(setup: &mut Setup, scale2: f64) -> Result<(), String> {
    setup.band_scale2 = scale2.min(1e8);
    setup.theory.densities.alpha_s(setup.band_scale2).map(drop).map_err(|why| why.to_string())
}

impl SteeredFit {
    pub fn new(session: Arc<Session>, run: Arc<Run>) -> Self {
        let (inverted, active) = evaluate(&session, &session.setup, &run);
        Self {
            highest_orders: highest_orders(&session, &run).into(),
            now: Step { session: session.clone(), setup: session.setup.clone(), is_paused: false },
            session,
            undo: Vec::new(),
            redo: Vec::new(),
            run,
            inverted,
            is_outdated: false,
            active,
            successor: None,
            follows: true,
            contour_request: 0,
            fitting: None,
            pinned: None,
            profile: None,
            variations: None,
            references: None,
        }
    }

    /// Takes newer moments.
    pub fn update(&mut self, run: Arc<Run>) {
        (self.run, self.now) = (run, self.as_step());
        let (inverted, active) = evaluate(&self.session, &self.now.setup, &self.run);
        self.inverted = inverted;
        self.is_outdated = false;
        match active {
            _ if !self.follows && self.active.is_ok() => {}
            Ok(active) if !self.now.is_paused && self.active.is_ok() && active.fit.is_running() => {
                self.successor = Some(active);
            }
            active => (self.active, self.fitting) = (active, None),
        }
    }

    /// None if [`Self::work`] has nothing to do. Otherwise, whether its next step changes the fit that
    /// is shown, as opposed to the successor that is prepared out of sight.
    pub fn has_work(&self) -> Option<bool> {
        let is_moving =
            !self.now.is_paused && self.active.as_ref().is_ok_and(|active| active.fit.is_running());
        (is_moving || self.successor.is_some() || self.is_outdated).then_some(is_moving)
    }

    /// Whether the only work is a new prediction after a parameter was moved. That takes a while, so it
    /// should wait until the user has stopped moving it.
    pub fn can_wait(&self) -> bool {
        self.has_work() == Some(false) && self.successor.is_none()
    }

    /// Takes one step of a fit.
    pub fn work(&mut self) {
        if self.has_work() == Some(true) {
            self.step();
        } else if let Some(successor) = &mut self.successor {
            successor.fit.step();
            if let Some(ended) = self.successor.take_if(|successor| !successor.fit.is_running()) {
                (self.active, self.fitting) = (Ok(ended), None);
            }
        } else if self.is_outdated {
            self.inverted = evaluate(&self.session, &self.now.setup, &self.run).0;
            self.is_outdated = false;
        }
    }

    fn step(&mut self) {
        if let Ok(active) = &mut self.active {
            active.fit.step();
            self.fitting = None;
        }
    }

    /// The setup that starts where the fit stands.
    fn at_fit(&self) -> Setup {
        self.active.as_ref().map_or_else(|_| self.now.setup.clone(), |active| active.fit.setup())
    }

    /// What brings the present state back.
    fn as_step(&self) -> Step {
        let setup = if self.now.is_paused { self.at_fit() } else { self.now.setup.clone() };
        Step { session: self.now.session.clone(), setup, is_paused: self.now.is_paused }
    }

    /// Makes `step` the present state. With `is_cautious`, it is refused if the present setup can be
    /// fitted and the new one cannot.
    fn go_to(&mut self, step: Step, is_cautious: bool) -> Result<(), String> {
        check_contour(&step.setup.contour, &step.setup.theory.densities)
            .map_err(|unusable| unusable.problem)?;
        match evaluate(&self.session, &step.setup, &self.run) {
            (_, Err(error)) if is_cautious && self.active.is_ok() => return Err(error.problem),
            (inverted, active) => (self.inverted, self.active) = (inverted, active),
        }
        self.is_outdated = false;
        self.arrive_at(step);
        Ok(())
    }

    /// Forgets all that belongs to the state before `step`.
    fn arrive_at(&mut self, step: Step) {
        let band_scale2 = self.now.setup.band_scale2;
        if (Setup { band_scale2, ..step.setup.clone() }) != self.now.setup {
            self.variations = None;
        }
        (self.now, self.successor, self.fitting, self.profile) = (step, None, None, None);
    }

    /// Goes to `step`, in which only `parameter` has moved. A large fit keeps its folded matrices.
    fn move_to(&mut self, step: Step, parameter: Parameter) -> Result<(), String> {
        let is_large =
            |active: &&Active| active.fit.problem().comparison.targets.len() > MOST_POINTS_WEIGHED;
        let moved =
            self.active.as_ref().ok().filter(is_large).and_then(|Active { fit, events }| {
                let fit = fit.moved(parameter, step.setup.parameters())?;
                Some(Active { fit, events: *events })
            });
        let Some(active) = moved.filter(|_| self.successor.is_none()) else {
            return self.go_to(step, true);
        };
        self.active = Ok(active);
        self.is_outdated = true;
        self.arrive_at(step);
        Ok(())
    }

    /// Fits the model variations, and gives a message about them.
    fn vary(&mut self) -> Result<String, String> {
        super::require_variations(&self.session, &self.now.setup).map_err(explained)?;
        let fit = Some(self.fit()?).filter(|fit| fit.has_converged());
        let fit = fit.ok_or("the fit has not converged; press f to fit")?;
        let variations = super::variations(&self.session, &self.run.sums, fit);
        let failures =
            variations.failures().map(|(name, why)| format!("; {name} is left out: {why}"));
        let message =
            format!("fitted {} variations{}", variations.fits.len(), failures.collect::<String>());
        self.variations = Some(variations.into());
        self.fitting = None;
        Ok(message)
    }

    /// The answer is a message for the user. After an error, all is as it was.
    pub fn edit(&mut self, edit: Edit) -> Result<Option<String>, String> {
        // These are about the fit that the user is waiting for, not about a step on the way to it.
        if matches!(
            edit,
            Edit::Pin
                | Edit::Scan(_)
                | Edit::Vary
                | Edit::Nudge(..)
                | Edit::Set(..)
                | Edit::ToggleFree(_)
                | Edit::SetFree(..)
        ) {
            while self.has_work() == Some(true) {
                self.work();
            }
        }
        let before = self.as_step();
        let mut answer = None;
        match edit {
            Edit::Undo | Edit::Redo => {
                let is_undo = edit == Edit::Undo;
                let step = if is_undo { self.undo.last() } else { self.redo.last() };
                self.go_to(
                    step.ok_or(format!("nothing to {}", if is_undo { "undo" } else { "redo" }))?
                        .clone(),
                    false,
                )?;
                let (from, to) = if is_undo {
                    (&mut self.undo, &mut self.redo)
                } else {
                    (&mut self.redo, &mut self.undo)
                };
                from.pop();
                to.push(before);
                return Ok(None);
            }
            Edit::Pin if self.pinned.take().is_some() => {
                return Ok(Some("the pinned fit is gone".to_owned()));
            }
            Edit::Pin => {
                self.pinned = Some(self.fitting().map_err(|error| error.problem)?);
                return Ok(Some("this fit is pinned".to_owned()));
            }
            Edit::Scan(parameter) => {
                self.profile = Some(Arc::new(self.fit()?.profile(parameter)?));
                return Ok(Some(format!("scanned {parameter}")));
            }
            Edit::Vary => return self.vary().map(Some),
            Edit::ToggleFollow => {
                (self.follows, self.successor) = (!self.follows, None);
                self.update(self.run.clone());
                let message = if self.follows {
                    "follows the Monte Carlo"
                } else {
                    "keeps its moments until you press f"
                };
                return Ok(Some(format!("the fit {message}")));
            }
            Edit::StartOrPause if self.fit()?.is_running() => {
                self.now.is_paused = !self.now.is_paused;
            }
            Edit::StartOrPause => {
                self.go_to(Step { is_paused: false, ..before }, false)?;
                return Ok(Some(format!("fitting to the moments of {} events", self.run.events))
                    .filter(|_| self.run.events > 0));
            }
            Edit::Step if self.fit()?.is_running() => {
                self.now.is_paused = true;
                self.step();
            }
            Edit::Step => {
                return Err(
                    "the fit has ended; move a parameter, or press f to fit again".to_owned()
                );
            }
            Edit::SetDensities(name) => {
                answer = self.use_densities(name.as_deref(), before.clone())?;
            }
            Edit::Contour { request, .. } => {
                self.contour_request = request;
                self.go_to(self.edited(&edit, before.clone())?, false)?;
            }
            Edit::Nudge(parameter, _) | Edit::Set(parameter, _) => {
                self.move_to(self.edited(&edit, before.clone())?, parameter)?;
            }
            edit => self.go_to(self.edited(&edit, before.clone())?, true)?,
        }
        self.undo.push(before);
        self.redo.clear();
        Ok(answer)
    }

    /// Goes to `step` with other densities, and gives what there is to warn of.
    fn use_densities(
        &mut self,
        name: Option<&str>,
        mut step: Step,
    ) -> Result<Option<String>, String> {
        let (session, warnings) = match name {
            None => (self.session.clone(), Vec::new()),
            Some(name) => {
                let (session, warnings) = self.session.with_densities(name).map_err(explained)?;
                (Arc::new(session), warnings)
            }
        };
        step.setup.held = session.setup.held.clone();
        let theory = &mut step.setup.theory;
        theory.densities = session.setup.theory.densities.clone();
        theory.set_order(theory.order);
        step.setup.model = session.setup.model.clone();
        step.setup.variations = session.setup.variations.clone();
        self.go_to(Step { session, is_paused: false, ..step }, true)?;
        let problems: Vec<_> = warnings.into_iter().map(|warning| warning.problem).collect();
        Ok((!problems.is_empty()).then(|| format!("warning: {}", problems.join("; "))))
    }

    fn fit(&self) -> Result<&Fit, String> {
        self.active.as_ref().map(|active| &active.fit).map_err(|error| error.problem.clone())
    }

    /// `step` after an edit of its setup. Edits of a parameter begin at the fitted values.
    fn edited(&self, edit: &Edit, mut step: Step) -> Result<Step, String> {
        if matches!(edit, Edit::Nudge(..) | Edit::Set(..) | Edit::ToggleFree(_) | Edit::SetFree(..))
        {
            step.setup = self.at_fit();
            step.is_paused = match edit {
                Edit::ToggleFree(_) => step.is_paused,
                Edit::SetFree(..) => false,
                _ => true,
            };
        }
        // A run holds its own order and the lower ones. Jets that stop at NLO go with any order.
        let is_in_run = |order: Order| {
            self.run.events == 0
                || order_of_run(&self.session.measurements, order) <= self.run.origin.physics.order
        };
        let is_held =
            |&order: &Order| is_in_run(order) && self.session.require_order(order).is_ok();
        let setup = &mut step.setup;
        match *edit {
            Edit::Nudge(parameter, notches) => {
                let value = setup.input().map_or(0.0, |input| parameter.get(input));
                setup.set_value(parameter, value + f64::from(notches) * parameter.notch(value))?;
            }
            Edit::Set(parameter, value) => setup.set_value(parameter, value)?,
            Edit::ToggleFree(parameter) => {
                setup.set_free(parameter, !setup.model.free.contains(&parameter))?;
            }
            Edit::SetFree(ref parameters, is_free) => {
                parameters.iter().try_for_each(|&parameter| setup.set_free(parameter, is_free))?;
            }
            Edit::SetExcluded(ref all, true) => {
                setup.excluded.extend(all.iter().cloned().flatten());
            }
            Edit::SetExcluded(ref all, false) => {
                setup.excluded.retain(|bin| !all.iter().any(|bins| bins.contains(bin)));
            }
            Edit::ToggleBins(ref bins) if bins.clone().all(|bin| setup.excluded.contains(&bin)) => {
                setup.excluded.retain(|bin| !bins.contains(bin));
            }
            Edit::ToggleBins(ref bins) => setup.excluded.extend(bins.clone()),
            Edit::ToggleOrder => {
                if !is_held(&Order::NLO) {
                    return Err("the run has only the leading order".to_owned());
                }
                let next = setup.theory.order.next().filter(is_held);
                setup.theory.set_order(next.unwrap_or(Order::LO));
            }
            Edit::SetOrder(order) if is_held(&order) => setup.theory.set_order(order),
            Edit::SetOrder(order) => {
                self.session.require_order(order).map_err(explained)?;
                return Err(format!("the run stops at {}", self.run.origin.physics.order));
            }
            Edit::SetRenormalisation(factor) => setup.theory.factors.renormalisation = factor,
            Edit::SetFactorisation(factor) => setup.theory.factors.factorisation = factor,
            Edit::SetBandScale(scale2) => show_densities_at(setup, scale2)?,
            Edit::Factors(by) => {
                let ScaleFactors { renormalisation, factorisation } = &mut setup.theory.factors;
                for (factor, by) in
                    [(renormalisation, by.renormalisation), (factorisation, by.factorisation)]
                {
                    *factor = (*factor * by).clamp(0.125, 8.0);
                }
            }
            Edit::BandScale(by) => show_densities_at(setup, setup.band_scale2 * by)?,
            Edit::Contour { ref choice, .. } => setup.contour = choice.clone(),
            _ => {}
        }
        Ok(step)
    }

    fn fitting(&mut self) -> Result<Arc<FitState>, Diagnostic> {
        let describe = || {
            let Active { fit, events } = self.active.as_ref().map_err(Clone::clone)?;
            let mut report: FitReport = super::report(&self.session, fit).map_err(diagnostic)?;
            if let Some(variations) = self.variations.clone().filter(|_| fit.has_converged()) {
                let place = || self.session.place("fit.variations");
                let too_low =
                    |why: Unavailable| diagnostic(why.at(place(), "choose a larger scale"));
                report.add_variations(variations).map_err(too_low)?;
            }
            let importance = if report.points.len() <= MOST_POINTS_WEIGHED {
                fit.importance()
            } else {
                Vec::new()
            };
            Ok(Arc::new(FitState { report, importance, events: *events }))
        };
        self.fitting.get_or_insert_with(describe).clone()
    }

    /// The densities that the user has named, the start and the bundled ones, as far as they exist at the band's scale.
    fn references(&mut self) -> Arc<[ReferenceCurves]> {
        let session = &self.session;
        let scale2 = self.now.setup.band_scale2;
        self.references.take_if(|(known, _)| *known != scale2);
        let compute = || {
            let bundled = builtin::NAMES.into_iter().filter_map(|name| {
                // The result of a fit at another order comes with a warning, and would mislead.
                let named = session.named_densities(name, "").ok()?;
                named.warnings.is_empty().then(|| (name.to_owned(), named.densities))
            });
            let all = session
                .reference
                .clone()
                .into_iter()
                .chain([("start".to_owned(), session.setup.theory.densities.clone())])
                .chain(bundled);
            (
                scale2,
                all.filter_map(|(name, densities)| {
                    Some(ReferenceCurves { name, curves: Curves::of(&densities, scale2).ok()? })
                })
                .collect(),
            )
        };
        self.references.get_or_insert_with(compute).1.clone()
    }

    pub fn results(&mut self) -> Results {
        Results {
            session: self.now.session.clone(),
            setup: self.as_step().setup,
            run: self.run.clone(),
            inverted: self.inverted.clone(),
            fitting: self.fitting(),
            is_paused: self.now.is_paused,
            highest_orders: self.highest_orders.clone(),
            follows: self.follows,
            contour_request: self.contour_request,
            pinned: self.pinned.clone(),
            profile: self.profile.clone(),
            references: self.references(),
        }
    }
}
