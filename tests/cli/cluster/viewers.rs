//! What shards write, and what viewers make of it.

use serde_json::Value;

use crate::support::{Scratch, bundled, edited, signal};

fn events(status: &Value, field: &str) -> u64 {
    status[field].as_u64().unwrap_or(0)
}

#[test]
fn a_rare_checkpoint_shows_as_work_at_risk_and_a_signal_still_saves_at_once() {
    let scratch = Scratch::new();
    let session = edited(&bundled("tour"), "run: (", "run: (checkpoint_seconds: 3600, ");
    scratch.write("tour.ron", session);
    let mut run = scratch.spawn("run tour.ron --precision 1e-5 --threads 1");
    let first = scratch.wait_for("tour", |status| events(status, "stored_events") > 0);
    let saved = events(&first, "stored_events");
    let later = scratch.wait_for("tour", |status| events(status, "events") > 4 * saved);
    assert_eq!(later["stored_events"], saved);
    assert_eq!(later["unsaved_events"], events(&later, "events") - saved);
    assert!(scratch.expect(0, "status tour").stdout.contains("A crash now would lose"));
    signal(run.0.id(), "TERM");
    run.0.wait().unwrap();
    assert!(events(&scratch.json("predict tour"), "events") >= events(&later, "events"));
}

#[test]
fn a_crashed_shard_counts_with_the_events_of_its_checkpoint() {
    let scratch = Scratch::new();
    let run =
        scratch.spawn("run tour --shard 1/2 --threads 1 --checkpoint-seconds 3600 --events 1e12");
    scratch.wait_for("tour", |status| {
        (1..events(status, "events")).contains(&events(status, "unsaved_events"))
    });
    drop(run);
    let shard = scratch.json("status tour")["runs"][0]["shards"][0].take();
    assert_eq!(shard["state"], "stopped");
    assert_eq!(shard["events"], scratch.json("predict tour --dir runs/tour/shard-1")["events"]);
}

#[test]
fn the_goal_of_some_of_the_shards_is_rounded() {
    let scratch = Scratch::new();
    for shard in 1..=2 {
        scratch.expect(0, &format!("run tour --shard {shard}/2 --precision 0.042458"));
    }
    let printed = scratch.expect(0, "status tour").stdout;
    assert!(printed.contains("→ 3%"), "{printed}");
}
