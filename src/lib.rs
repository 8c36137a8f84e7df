//! x
#![allow(dead_code, unused_imports, missing_docs)]
mod dis;
mod error;
mod interval;
mod mellin;
mod qcd;
mod run;
mod simd;
mod table;
mod text;
mod vegas;

pub fn experiment() {
    use dis::*; use interval::Interval as I;
    let mut bins = vec![];
    for q in [150.,200.,270.,400.,700.,5000.,15000.].windows(2) { for p in [7.,11.,18.,30.,50.].windows(2) { bins.push(Bin{q2:I::new(q[0],q[1]),x:I::ALL,pt:I::new(p[0],p[1])}); } }
    let o = ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME|ron::extensions::Extensions::UNWRAP_VARIANT_NEWTYPES);
    let mut p: Process = o.from_str("(flavours:5,alpha_em:Running,beams: (lepton: 27.6, proton: 920.0),event_cuts: (y: (0.2, 0.7)),algorithm: Kt(radius: 1.0, recombination: Pt),jet_cuts: (pt: (5.0, 50.0), eta_lab: (-1.0, 2.5)),observable: Dijets(mass_min: 16.0),scale: Dynamic(q2: 0.5, pt2: 0.5),bins:[])").unwrap();
    p.bins = bins;
    let origin = run::Origin{session:String::new(),physics:run::Physics{order:qcd::Order::NextToLeading,measurements:vec![p]},densities:qcd::builtin::herapdf20_nlo(),session_precision:0.003,session_seed:1};
    let t=std::time::Instant::now();
    let d = origin.densities();
    let it = run::Integrator::new(&origin.physics,&d,simd::InstructionSet::best()).unwrap();
    println!("setup {:?}", t.elapsed());
    let mut r = run::Run::new(origin, std::env::args().nth(2).map_or(1,|s|s.parse().unwrap()));
    r.goal = run::Goal{events:Some(std::env::args().nth(1).unwrap().parse().unwrap()),..Default::default()};
    while !r.goal.is_reached(&r) { r.advance(&it); }
    let t=std::time::Instant::now();
    let pr = table::Prediction::new(&r.sums,&table::Theory{order:qcd::Order::NextToLeading,densities:d,factors:table::ScaleFactors::CENTRAL},&table::ContourChoice::Auto).unwrap();
    println!("predict {:?} cells {}", t.elapsed(), r.sums.layout.cells());
    for ((b,t),l) in pr.bins.iter().zip(&r.sums.tallies).zip(include_str!("../tests/reference/jets-nlojet.csv").lines().skip(1)) {
        let f:Vec<f64>=l.split(',').skip(5).map(|s|s.parse().unwrap()).collect();
        println!("{:.4} {:.4} err {:.4} direct {:.1e} inv {:.1e} big {:.2}", b.lo/f[0], b.sigma.value/f[1], b.sigma.relative_error(), b.converged/t.estimate().value-1., b.inversion_error(), t.largest/t.variance.sqrt());
    }
    println!("RESULT {:.2}s worst {:.4} events to 0.3% {:.3e} cpu {:.1} {:?}", r.seconds, r.worst_error(), r.events as f64*(r.worst_error()/0.003).powi(2), 2.0*r.seconds*(r.worst_error()/0.003).powi(2), r.dropped);
}
