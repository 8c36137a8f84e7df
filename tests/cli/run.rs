use std::time::Duration;

use crate::support::{Scratch, bundled, column, edited, pulls, worst_difference};

#[test]
fn it_stops_at_the_precision() {
    let scratch = Scratch::new();
    let document = scratch.json("run tour --precision 0.002");
    let errors =
        column(&document, "error").into_iter().zip(column(&document, "sigma")).map(|(e, s)| e / s);
    let worst = errors.fold(0.0, f64::max);
    assert!(0.0018 < worst && worst <= 0.002, "{worst}");
    assert_eq!(scratch.json("predict tour"), document);
}

#[test]
fn threads_and_interruptions_change_no_bit() {
    let scratch = Scratch::new();
    let straight = scratch.json("run tour --events 3e5 --threads 1 --dir a");
    assert_eq!(straight["events"], 300_000);
    scratch.expect(0, "run tour --events 110000 --threads 3 --dir b");
    assert_eq!(scratch.json("run tour --events 300000 --threads 2 --dir b"), straight);
    assert_ne!(scratch.json("run tour --events 3e5 --seed 2 --dir c")["bins"], straight["bins"]);
}

#[test]
fn at_leading_order_there_is_only_the_born_term() {
    let scratch = Scratch::new();
    scratch.write("lo.ron", edited(&bundled("tour"), "order: NLO", "order: LO"));
    let document = scratch.json("run lo.ron");
    assert_eq!(column(&document, "sigma"), column(&document, "lo"));
    assert!(worst_difference(&column(&document, "sigma"), &column(&document, "direct")) < 1e-5);
}

#[test]
fn the_bins_of_a_range_add_up_to_it() {
    let scratch = Scratch::new();
    let bins = "List([(q2: (100, 300), pt: (7, 25)), (q2: (100, 300), pt: (7, 25), x: (0, 0.004)), \
                (q2: (100, 300), pt: (7, 25), x: (0.004, 1)), ";
    let session = edited(&bundled("tour"), "List([", bins);
    scratch.write("s.ron", edited(&session, "BinCentre", "Dynamic(q2: 1, pt2: 1)"));
    let direct = column(&scratch.json("run s.ron --events 1e5"), "direct");
    assert!(
        worst_difference(&[direct[1] + direct[2], direct[3] + direct[4]], &[direct[0]; 2]) < 1e-10
    );
}

#[test]
fn it_stops_after_the_time_given() {
    let started = std::time::Instant::now();
    let scratch = Scratch::new();
    scratch.write("s.ron", edited(&bundled("tour"), "precision: 0.02", "precision: 1e-6"));
    scratch.expect(0, "run s.ron --seconds 0.5");
    assert!(started.elapsed() >= Duration::from_millis(500));
}

#[test]
fn without_a_terminal_the_interface_does_its_job_headless() {
    let scratch = Scratch::with_fixture();
    let printed = scratch.expect(0, "small.ron --dir new").stdout;
    assert!(
        printed.contains("σ/pb") && printed.contains("converged") && printed.contains("x·g at"),
        "{printed}"
    );
}

#[test]
fn measurements_of_the_same_collisions_share_their_events() {
    let scratch = Scratch::new();
    let tour = bundled("tour");
    let jets = &tour[tour.find("        Jets(").unwrap()..tour.rfind("    ],").unwrap()];
    scratch.write(
        "s.ron",
        edited(&tour, jets, &format!("{jets}{}", edited(jets, "anti-kt", "again"))),
    );
    let direct = column(&scratch.json("run s.ron --events 1e5"), "direct");
    assert_eq!(direct[..2], direct[2..]);
}

#[test]
#[ignore = "slow"]
fn the_result_does_not_depend_on_the_technical_cut_off() {
    let scratch = Scratch::new();
    let with = |cut_off: &str| {
        scratch.write(
            &format!("{cut_off}.ron"),
            edited(&bundled("tour"), "run: (", &format!("run: (cut_off: {cut_off}, ")),
        );
        scratch.json(&format!("run {cut_off}.ron --events 2e6"))
    };
    let usual = with("1e-12");
    let loose = with("1e-8");
    assert!(
        loose["dropped"]["cut_off"].as_u64()
            > usual["dropped"]["cut_off"].as_u64().map(|count| 3 * count)
    );
    for other in [loose, with("1e-14")] {
        let pulls = pulls(&usual, &other);
        println!("pulls {pulls:.2?}, dropped {}", other["dropped"]);
        assert!(pulls.iter().all(|pull| pull.abs() < 3.0) && other["dropped"]["not_finite"] == 0);
    }
}

#[test]
fn a_bin_that_few_events_carry_gets_a_warning() {
    let scratch = Scratch::new();
    assert!(scratch.expect(0, "run --events 1e4").stderr.contains("a few events carry the bin"));
    assert!(column(&scratch.json("predict"), "largest_weight").iter().any(|&share| share > 0.05));
}

#[test]
fn a_run_is_found_by_a_name_with_a_dot() {
    let scratch = Scratch::new();
    scratch.expect(0, "run tour --events 1e4 --dir runs/radius0.7");
    assert_eq!(scratch.json("status radius0.7")["runs"][0]["events"], 10_000);
}
