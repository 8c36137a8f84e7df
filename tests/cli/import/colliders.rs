//! Measurements in any variables, and their way to the bins of a grid.

use crate::support::{Scratch, column, project, worst_difference};

/// With `collider.tab` and the made-up measurements in its bins.
fn with_files() -> Scratch {
    let scratch = Scratch::new();
    for name in [".tab", "-hepdata.yaml", "-alpos.dat", "-nnpdf.yaml"] {
        let path = project(&format!("tests/fixtures/foreign/collider{name}"));
        scratch.write(&format!("collider{name}"), std::fs::read(path).unwrap());
    }
    set_grid(&scratch, "");
    scratch
}

fn set_grid(scratch: &Scratch, fields: &str) {
    scratch
        .write("s.ron", format!("Session(measurements: [Grid(file: \"collider.tab\", {fields})])"));
}

#[test]
fn four_formats_give_tables_for_a_grid() {
    let scratch = with_files();
    let definitions =
        "definitions: {stat: {type: UNCORR}, sys: {type: CORR}, lumi: {type: LUMI12}}";
    scratch.write(
        "errors.yaml",
        format!("{definitions}\nbins:\n{}", "- {stat: 0.02, sys: 0.01, lumi: 0.03}\n".repeat(3)),
    );
    scratch.write(
        "listed.yaml",
        "independent_variables:
- {header: {name: bin}, values: [{value: 1}, {value: 2}]}
- {header: {name: source}, values: [{value: scale}, {value: scale}]}
dependent_variables:
- {header: {name: down, units: '%'}, values: [{value: -2}, {value: 1}]}
- {header: {name: up, units: '%'}, values: [{value: 4}, {value: -1}]}
",
    );
    scratch.write(
        "xfitter.dat",
        "&Data\n Reaction = 'pp jets'\n NData = 1\n NColumn = 4\n ColumnType = 2*'Bin', 'Sigma', 'Error'
 ColumnName = 'pt1', 'pt2', 'Sigma', 'stat'\n Percent = True\n&End\n50 100 0.004 2\n",
    );
    let all = [
        "collider-hepdata.yaml --errors listed.yaml --correlated rest",
        "collider-alpos.dat --where Trig=1",
        "collider-nnpdf.yaml --errors errors.yaml",
        "xfitter.dat --describe sigma_unit=nb",
    ];
    let said = all.map(|arguments| {
        let outcome = scratch.expect(0, &format!("import {arguments} --out own.csv --overwrite"));
        let table = String::from_utf8(scratch.read("own.csv")).unwrap();
        format!("{arguments}\n{}{}{table}", outcome.stdout, outcome.stderr)
    });
    insta::assert_snapshot!(said.join("\n"));
}

/// Writes `data.csv`, with one row for each of `rows` after `header`, and errors of 1%.
fn write_data(scratch: &Scratch, header: &str, rows: &[String]) {
    let rows: String = rows.iter().map(|row| format!("{row},1\n")).collect();
    scratch.write("data.csv", format!("{header},stat\n{rows}"));
}

#[test]
fn rows_find_their_bins_and_their_unit() {
    let scratch = with_files();
    let all = column(&scratch.json("predict s.ron"), "sigma");
    let rows = [format!("200,400,{},fb", 2e5 * all[2]), format!("50,100,{},fb", 5e4 * all[0])];
    write_data(&scratch, "et_min,et_max,sigma,sigma_unit", &rows);
    set_grid(&scratch, "data: \"data.csv\", data_per_bin: true");
    let fit = scratch.json("fit s.ron");
    assert!(worst_difference(&column(&fit, "theory"), &[all[2], all[0]]) < 1e-6);
    assert!(fit["chi2"].as_f64().unwrap() < 1e-6);
}

#[test]
fn a_mismatch_of_edges_units_or_widths_is_caught() {
    let scratch = with_files();
    let all = column(&scratch.json("predict s.ron"), "sigma");
    set_grid(&scratch, "data: \"data.csv\"");
    let edges = ["50,100", "100,200", "200,400"];
    for (edges, factors, status, message) in [
        (edges, [1.1, 0.9, 1.2], 0, ""),
        (
            ["50,100", "100,250", "250,400"],
            [1.0; 3],
            2,
            "data.csv:3: this row is pT 100–250, and the grid has no such bin",
        ),
        (["1,2", "2,3", "3,4"], [1.0; 3], 0, "paired by their order"),
        (edges, [1100.0, 900.0, 1200.0], 2, "in a unit that is 1e-3 times the grid's"),
        (edges, [55.0, 90.0, 240.0], 2, "data_per_bin: true"),
        (edges, [0.02, 0.01, 0.005], 2, "divided by the widths in pT once more"),
        (edges, [7.0; 3], 0, "typically 7.0 times the prediction"),
    ] {
        let rows = [0, 1, 2].map(|bin| format!("{},{}", edges[bin], factors[bin] * all[bin]));
        write_data(&scratch, "pt_min,pt_max,sigma", &rows);
        let said = scratch.expect(status, "predict s.ron").stderr;
        assert!(said.contains(message) && said.is_empty() == message.is_empty(), "{said}");
    }
}
