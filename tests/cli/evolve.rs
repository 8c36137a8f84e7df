use crate::support::{Scratch, number, reference};

/// Each field of `evolve` with its column in the reference tables, which hold the antiquarks.
pub const DENSITIES: [(&str, &str); 8] = [
    ("gluon", "gluon"),
    ("u_valence", "u_valence"),
    ("d_valence", "d_valence"),
    ("u_bar", "u_bar"),
    ("d_bar", "d_bar"),
    ("strange_bar", "strange"),
    ("charm_bar", "charm"),
    ("bottom_bar", "bottom"),
];

#[test]
fn it_agrees_with_hoppet() {
    let scratch = Scratch::new();
    let rows = reference("evolution-hoppet");
    let mut worst = 0f64;
    let mut compared = 0;
    for rows in rows
        .chunk_by(|a, b| ["densities", "order", "mu2"].iter().all(|key| a.text(key) == b.text(key)))
    {
        let [densities, order, mu2] = ["densities", "order", "mu2"].map(|key| rows[0].text(key));
        scratch.write(
            "s.ron",
            format!("Session(theory: (order: {order}), densities: Builtin({densities:?}))"),
        );
        let xs: Vec<_> = rows.iter().map(|row| row.text("x")).collect();
        let document = scratch.json(&format!("evolve s.ron --mu2 {mu2} --x {}", xs.join(",")));
        for (point, row) in document["points"].as_array().unwrap().iter().zip(rows) {
            assert!((number(&point["alpha_s"]) / row.number("alpha_s") - 1.0).abs() < 1e-6);
            for (field, name) in DENSITIES.into_iter().filter(|(_, name)| row.number(name) > 1e-3) {
                let difference = (number(&point[field]) / row.number(name) - 1.0).abs();
                assert!(
                    difference < 2e-4,
                    "{densities} {order}: {name} is off by {difference} in {point}"
                );
                (worst, compared) = (worst.max(difference), compared + 1);
            }
        }
    }
    println!("{compared} values, the worst off by {worst:.1e}");
    assert!(compared > 300);
}

#[test]
fn points_come_for_each_scale_each_x() {
    let document = Scratch::new().json("evolve tour --mu2 100,2 --x 0.3,1");
    let points = document["points"].as_array().unwrap();
    let order: Vec<_> =
        points.iter().map(|point| (number(&point["mu2"]), number(&point["x"]))).collect();
    assert_eq!(order, [(100.0, 0.3), (100.0, 1.0), (2.0, 0.3), (2.0, 1.0)]);
    let input = 3.0 * 0.3f64.powf(-0.05) * 0.7f64.powi(7) * (1.0 - 0.4 * 0.3f64.sqrt() + 1.5 * 0.3);
    assert!((number(&points[2]["gluon"]) / input - 1.0).abs() < 1e-9);
    assert_eq!(points[3]["gluon"], 0.0);
}

#[test]
fn table() {
    insta::assert_snapshot!(Scratch::new().expect(0, "evolve --mu2 10,200 --x 0.001,0.1").stdout);
}

#[test]
fn grv94_has_the_values_of_its_formulas() {
    let scratch = Scratch::new();
    let rows = reference("grv94-values");
    for row in &rows {
        let point = &scratch.json(&format!(
            "evolve paper-1995 --mu2 {} --x {}",
            row.text("mu2"),
            row.text("x")
        ))["points"][0];
        for (field, name) in DENSITIES {
            assert!(
                (number(&point[field]) - row.number(name)).abs() <= 1e-7 * row.number(name).abs(),
                "{name} in {point}"
            );
        }
    }
}

#[test]
fn with_a_fixed_number_of_flavours_heavy_quarks_never_appear() {
    let scratch = Scratch::new();
    scratch.write("s.ron", "Session(theory: (flavour_scheme: Fixed(4), evolution: Truncated))");
    let point = &scratch.json("evolve s.ron --mu2 1e4 --x 0.01")["points"][0];
    assert!(number(&point["charm"]) > 0.1 && point["bottom"] == 0.0);
}
