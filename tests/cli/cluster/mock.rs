//! Stand-ins for Slurm's programs.

use std::os::unix::fs::PermissionsExt;

use crate::support::{Outcome, Scratch};

/// It logs its options, and keeps the script. With `RUN` set it runs the job at once; else the
/// tasks stay in the queue. Of several clusters it picks the last. The tasks in `LOST`, given as
/// `,job_task,`, never run, and with `TOLERANT` a job may fail. What jobs print goes to `log`.
const SBATCH: &str = r#"#!/bin/sh
for option; do case $option in
    --array=*) array=${option#*=} ;;
    --clusters=*) cluster=${option##*[=,]} ;;
esac; done
tasks=$(echo "${array%\%*}" | tr , '\n' | while IFS=- read a b; do [ -z "$a" ] || seq $a ${b:-$a}; done)
for task in $tasks; do
    [ $task -lt ${SIZE:-1001} ] || { echo Invalid job array specification >&2; exit 1; }
done
[ "$(cat calls | wc -l)" != "$FULL_AFTER" ] || { echo AssocMaxSubmitJobLimit >&2; exit 1; }
echo "$* $SBATCH_ARRAY_INX" >>calls
job=$(wc -l <calls)
cat >job-$job
if [ "$RUN" ]; then
    for task in ${tasks:-0}; do
        case $LOST in *,${job}_$task,*) continue ;; esac
        SLURM_ARRAY_TASK_ID=$task sh job-$job >>log 2>&1 || [ "$TOLERANT" ] || { cat log >&2; exit 1; }
    done
else
    for task in ${tasks:-N/A}; do echo $job $task; done >>queue-$cluster
fi
echo "$job${cluster:+;$cluster}"
"#;
const SQUEUE: &str = r#"#!/bin/sh
for option; do case $option in --clusters=*) cluster=${option#*=}; echo CLUSTER: $cluster ;; esac; done
[ "$SQUEUE_STATES" ] || cat queue-$cluster
true
"#;
const SCONTROL: &str = r#"#!/bin/sh
[ -z "$SILENT" ] || exit 1
echo "MaxArraySize            = ${SIZE:-1001}"
echo "SchedulerParameters     = bf_continue,${TASKS:+max_array_tasks=$TASKS,}defer"
"#;

/// A scratch directory with stand-ins for Slurm's programs.
pub struct Mock(pub Scratch);

impl Mock {
    pub fn new() -> Self {
        let scratch = Scratch::new();
        for (name, script) in [("sbatch", SBATCH), ("squeue", SQUEUE), ("scontrol", SCONTROL)] {
            let name = format!("bin/{name}");
            scratch.write(&name, script);
            std::fs::set_permissions(scratch.path(&name), PermissionsExt::from_mode(0o755))
                .unwrap();
        }
        scratch.write("calls", "");
        Self(scratch)
    }

    /// Runs `mellinfit submit` with the `variables`, given as `A=1 B=2`. It must end with `status`.
    #[track_caller]
    pub fn submit(&self, status: i32, variables: &str, arguments: &str) -> Outcome {
        let path = format!("{}:{}", self.0.path("bin").display(), std::env::var("PATH").unwrap());
        let mut command = self.0.command(&format!("submit {arguments}"));
        command.env("PATH", path).envs(variables.split(' ').filter_map(|one| one.split_once('=')));
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let outcome = Outcome { status: output.status.code(), stdout, stderr };
        assert_eq!(outcome.status, Some(status), "{outcome:#?}");
        outcome
    }

    pub fn text(&self, file: &str) -> String {
        String::from_utf8(self.0.read(file)).unwrap()
    }

    /// For each call of `sbatch` so far, the options that follow the defaults.
    pub fn calls(&self) -> Vec<String> {
        let log = self.text("calls");
        log.lines().map(|line| line.split_once("=append").unwrap().1.trim().to_owned()).collect()
    }
}
