//! The inner loops for `h1-dijets` and for two published grids, each against its peer in the same run.

use std::hint::black_box;
use std::time::{Duration, Instant};

use mellinfit::internals::{
    Analysis, BLOCK, Block, Component, Contribution, CrossSections, Filler, Generator, Goal,
    InstructionSet, Layout, MonteCarloErrors, Order, ScalePoint, ScaleVariable, Session, Sink,
    Space, Stratum, SubTable, Terms, WeightedEvent, Weights, XiVariable, grid, run_in_memory,
};
use pineappl::convolutions::ConvolutionCache;
use pineappl::grid::Grid;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// The seconds for one call: the median of nine stretches of a tenth of a second or more.
fn time<T>(mut work: impl FnMut() -> T) -> f64 {
    let mut stretches = [(); 9].map(|()| {
        let started = Instant::now();
        let mut calls = 0;
        while started.elapsed() < Duration::from_millis(100) {
            (0..=calls / 8).for_each(|_| drop(black_box(work())));
            calls += 1 + calls / 8;
        }
        started.elapsed().as_secs_f64() / f64::from(calls)
    });
    stretches.sort_by(f64::total_cmp);
    stretches[4]
}

/// One event: its ξ, and the bin, the μ² and the weights of each of its configurations.
type Event<W> = (f64, Vec<(usize, f64, W)>);

struct Recorder<'a> {
    stratum: &'a Stratum,
    events: Vec<Event<Terms<f64>>>,
}

impl Sink for Recorder<'_> {
    fn events<W: Weights>(&mut self, events: &[WeightedEvent], contributions: &[Contribution<W>]) {
        let whole = |own: &Contribution<W>| {
            let mut terms = Terms::default();
            *W::part_of_mut(&mut terms) = own.weights;
            (self.stratum.targets[own.slot].index, own.scales.factorisation2, terms)
        };
        let mut all = contributions.iter().map(whole);
        for event in events {
            self.events.push((event.xi, all.by_ref().take(event.contributions).collect()));
        }
    }
}

fn generate(generator: &mut Generator, stratum: &Stratum, seed: u64) -> Vec<Event<Terms<f64>>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut block = Block::default();
    block.coordinates.as_flattened_mut().fill_with(|| rng.random());
    (block.len, block.weights) = (BLOCK, [1.0; BLOCK]);
    let mut recorder = Recorder { stratum, events: Vec::new() };
    generator.generate(stratum, &block, &mut recorder);
    recorder.events
}

fn amplitudes(strata: &[Stratum]) {
    let best = InstructionSet::best();
    let real = strata.iter().filter(|stratum| stratum.layout().dimensions == 8);
    let fullest =
        real.max_by_key(|stratum| generate(&mut Generator::new(best), stratum, 0).len()).unwrap();
    let mut scalar = None;
    for instructions in InstructionSet::available() {
        let mut generator = Generator::new(instructions);
        let events = generate(&mut generator, fullest, 0).len();
        let each = time(|| generator.weigh_again(5)) / events as f64;
        let name: String =
            format!("{instructions:?}").chars().take_while(char::is_ascii_alphanumeric).collect();
        println!(
            "three partons with their dipoles, {name}: {:.0} ns, {:.2} times scalar",
            1e9 * each,
            *scalar.get_or_insert(each) / each
        );
    }
}

/// `empty` has PineAPPL's usual interpolation, on 4 × 4 nodes. Ours is on 6 × 5.
fn filling(strata: &[Stratum], layout: &Layout, mut empty: Grid) {
    let mut generator = Generator::new(InstructionSet::best());
    let real = strata
        .iter()
        .filter(|stratum| stratum.layout().dimensions == 8)
        .zip(0..)
        .flat_map(|(stratum, seed)| generate(&mut generator, stratum, seed));
    let events: Vec<Event<_>> = real
        .map(|(xi, all)| {
            (
                xi,
                all.into_iter()
                    .map(|(bin, scale2, terms)| (bin, scale2, terms.correction))
                    .collect(),
            )
        })
        .collect();
    let mut table = SubTable::empty(layout);
    let ours = time(|| {
        for (xi, configurations) in &events {
            let mut filler = Filler::<_, 1>::new(layout, &mut table.cells, XiVariable::of(*xi));
            configurations.iter().for_each(|(bin, scale2, weights)| {
                let scale = ScaleVariable::of(*scale2);
                filler.add(
                    *bin,
                    ScalePoint { renormalisation: scale, factorisation: scale },
                    weights,
                );
            });
            filler.flush();
        }
    });
    let theirs = time(|| {
        for (xi, &(bin, scale2, weights)) in
            events.iter().flat_map(|(xi, all)| all.iter().map(move |own| (*xi, own)))
        {
            for (channel, weight) in
                [weights.gluon, weights.down, weights.up].into_iter().enumerate()
            {
                empty.fill(1, bin as f64 + 0.5, channel, &[scale2, xi], weight * xi);
            }
        }
    });
    let each = |seconds: f64| 1e9 * seconds / events.len() as f64;
    println!(
        "filling a three-parton event: {:.0} ns; Grid::fill {:.0} ns, {:.1} times that",
        each(ours),
        each(theirs),
        theirs / ours
    );
}

/// A published grid from new parameters, against the library's convolution of the same orders.
fn two_hadrons(name: &str) {
    let file =
        format!("{}/../shared/samples/pineappl/{name}.pineappl.lz4", env!("CARGO_MANIFEST_DIR"));
    let Ok(bytes) = std::fs::read(&file) else { return println!("{file} is missing") };
    let grid = Grid::read(&bytes[..]).unwrap();
    let directory = tempfile::tempdir().unwrap();
    let load = |fields: &str, fit: &str| {
        let path = directory.path().join("session.ron");
        let text = format!("Session(measurements: [Grid(file: {file:?}, {fields})], {fit})");
        std::fs::write(&path, text).unwrap();
        Session::load(&path).unwrap()
    };
    // A fit needs data, and the prediction itself will do.
    let plain = load("", "");
    let sums = run_in_memory(&plain, 1, Goal::precision(0.01)).unwrap().sums;
    let analysis = Analysis::new(&plain, &plain.setup, &sums).unwrap();
    let rows: String =
        analysis.predictor.sigmas().iter().map(|sigma| format!("1,{sigma},1\n")).collect();
    std::fs::write(directory.path().join("data.csv"), format!("bin,sigma,stat\n{rows}")).unwrap();
    let session = load("data: \"data.csv\"", "fit: (free: [\"gluon.c\"])");
    let fit = Analysis::new(&session, &session.setup, &sums).unwrap().fit().unwrap();
    let mut input = session.setup.input().unwrap().clone();
    let ours = time(|| {
        for component in Component::ALL {
            input.terms_mut(component).iter_mut().for_each(|term| term.c += 1e-9);
        }
        fit.folded_sigmas(&input).unwrap()
    });
    let through_nlo = pineappl::boc::Order::create_mask(grid.orders(), 2, 0, false);
    let theirs = time(|| {
        let mut density = |_, x, _| x;
        let mut alpha_s = |_| 0.118;
        let proton = grid.convolutions()[..1].to_vec();
        let mut cache = ConvolutionCache::new(proton, vec![&mut density], &mut alpha_s);
        grid.convolve(&mut cache, &through_nlo, &[], &[], &[(1.0, 1.0, 1.0)])
    });
    println!(
        "{name} with every density new: {:.3} ms; Grid::convolve {:.1} ms, {:.0} times that",
        1e3 * ours,
        1e3 * theirs,
        theirs / ours
    );
}

fn main() {
    ["lhcb-wplus", "ttbar-8tev-mtt-ytt-converted"].into_iter().for_each(two_hadrons);
    if std::env::args().any(|word| word == "two-hadrons") {
        return;
    }
    let session = Session::bundled("h1-dijets").unwrap();
    let strata: Vec<Stratum> =
        Stratum::covering(&session.physics.measurements, Order::NLO).collect();
    amplitudes(&strata);

    let sums = run_in_memory(&session, 1, Goal::precision(0.01)).unwrap().sums;
    let of_run = CrossSections::new(&sums, Space::X, MonteCarloErrors::Scatter);
    let bins: Vec<_> = (0..24).map(|bin| of_run.bin(bin)).collect();
    let (measurement, process) = session.jet_measurements().next().unwrap();
    let mut grid = grid(process, &measurement.binning, Order::NLO, &bins, &[]).unwrap();
    let channels = grid.channels().to_vec();
    let hadrons = grid.convolutions().to_vec();
    let axes = grid.interpolations().to_vec();
    let kinematics = grid.kinematics().to_vec();
    let empty = Grid::new(
        grid.bwfl().clone(),
        grid.orders().to_vec(),
        channels,
        *grid.pid_basis(),
        hadrons.clone(),
        axes,
        kinematics,
        grid.scales().clone(),
    );
    filling(&strata, &sums.layout, empty);

    let set_up = || Analysis::new(&session, &session.setup, &sums).unwrap().fit().unwrap();
    let fit = set_up();
    let with_new = |components: &[Component]| {
        let mut input = session.setup.input().unwrap().clone();
        time(|| {
            components.iter().for_each(|&component| {
                input.terms_mut(component).iter_mut().for_each(|term| term.c += 1e-9);
            });
            fit.folded_sigmas(&input).unwrap()
        })
    };
    let gluon = with_new(&[Component::Gluon]);
    let ours = with_new(&Component::ALL);
    grid.delete_orders(&[2, 3]);
    grid.optimize();
    let theirs = time(|| {
        let mut density = |_, x, _| x;
        let mut alpha_s = |_| 0.118;
        grid.convolve(
            &mut ConvolutionCache::new(hadrons.clone(), vec![&mut density], &mut alpha_s),
            &[],
            &[],
            &[],
            &[(1.0, 1.0, 1.0)],
        )
    });
    println!(
        "24 bins from a new gluon: {:.2} µs; with every density new: {:.2} µs; Grid::convolve {:.1} ms, {:.0} times that",
        1e6 * gluon,
        1e6 * ours,
        1e3 * theirs,
        theirs / ours
    );

    let refit = || {
        let fit = fit.branch(|_| {}).unwrap().run();
        assert!(fit.has_converged());
        fit.parameters()
    };
    println!("the gluon fit with its errors: {:.3} ms", 1e3 * time(refit));
    println!(
        "the same with the choice and check of the contour, and the folding: {:.0} ms",
        1e3 * time(|| set_up().run())
    );
}
