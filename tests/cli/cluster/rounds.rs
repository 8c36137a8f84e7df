//! Submissions that follow one another by themselves.

use super::Mock;
use crate::support::number;

fn arrays(mock: &Mock) -> Vec<String> {
    let calls = mock.calls();
    calls.iter().filter_map(|call| Some(call.split_once("--array=")?.1.to_owned())).collect()
}

/// A precision that two shards of 100 000 events miss by this `factor`.
fn precision_missed_by(factor: f64) -> f64 {
    let mock = Mock::new();
    mock.submit(0, "RUN=1", "tour --shards 2 --events 2e5");
    number(&mock.0.json("status tour")["runs"][0]["worst_error"]) / factor
}

#[test]
fn more_shards_follow_until_the_precision_is_met_or_the_limit_is_reached() {
    let precision = precision_missed_by(1.5);
    let mock = Mock::new();
    let submit = format!("tour --shards 2 --events 2e5 --precision {precision}");
    assert!(mock.submit(2, "", &submit).stderr.contains("add --max-shards"));
    mock.submit(0, "RUN=1 TOLERANT=1", &format!("{submit} --max-shards 3"));
    assert_eq!(arrays(&mock), ["1-2", "3"]);
    assert!(mock.text("log").contains("the limit of 3 shards is reached"), "{}", mock.text("log"));
    assert!(mock.submit(1, "", &submit).stderr.contains("a larger --max-shards"));

    mock.submit(0, "RUN=1", "tour --max-shards 40");
    let status = mock.0.json("status tour")["runs"][0].take();
    let shards = status["shards"].as_array().unwrap().len();
    assert!(number(&status["worst_error"]) <= precision && (4..16).contains(&shards), "{status}");
    assert_eq!(status["stored_events"], shards * 100_000);
    assert!(mock.submit(0, "", &submit).stdout.contains("the merged run has its precision"));
}

#[test]
fn failed_shards_are_sent_again_with_the_same_options_up_to_the_limit() {
    let submit = "tour --shards 3 --events 6e4 --max-rounds 3 -- --time=5 -d afterok:99 -a 1-3%2";
    let mock = Mock::new();
    mock.submit(0, "RUN=1 LOST=,1_1,1_2,1_3,3_2,", submit);
    assert_eq!(arrays(&mock), ["1-3%2", "1-3%2", "2%2"]);
    assert_eq!(mock.calls()[4], "--time=5 --array=2%2");
    assert_eq!(mock.0.json("predict tour")["events"], 60_000);

    let mock = Mock::new();
    mock.submit(0, "RUN=1 TOLERANT=1 LOST=,1_2,3_2,5_2,7_2,", submit);
    assert_eq!(arrays(&mock), ["1-3%2", "2%2", "2%2"]);
    assert!(mock.text("log").contains("the limit of submissions is reached"));
}

#[test]
fn a_merge_job_submits_nothing_after_a_stop_or_a_later_submission() {
    let mock = Mock::new();
    mock.submit(0, "", "tour --shards 2 --events 4e4 --max-rounds 3");
    assert!(mock.submit(0, "", "tour").stdout.contains("Nothing is missing"));
    mock.submit(0, "", "tour --max-rounds 4");
    assert!(mock.text("job-2").contains("--after-round 1"));
    assert!(mock.text("job-3").contains("--after-round 2"));
    mock.0.write("queue-", "");
    assert!(mock.submit(0, "", "tour --after-round 1").stdout.contains("Nothing is sent"));
    assert!(mock.submit(0, "", "tour --after-round 2 --dry-run").stdout.contains("--array=1-2"));
    mock.0.expect(0, "steer tour --stop");
    assert!(mock.submit(0, "", "tour --after-round 2").stdout.contains("Nothing is sent"));
    assert_eq!(mock.calls().len(), 3);
}
