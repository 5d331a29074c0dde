"""Stands in for sbatch, squeue and scontrol, where one loopback node cannot show a site's ways.

MOCK_CLUSTER is where jobs go, MOCK_MAX_SUBMIT a user's limit on jobs, and with MOCK_LATE a job
leaves the queue before its files show.
"""

import os
import subprocess
import sys
from pathlib import Path

command, words = Path(sys.argv[0]).name, sys.argv[1:]
options = dict(word.partition("=")[::2] for word in words)
cluster, done = os.environ.get("MOCK_CLUSTER"), Path(sys.argv[0]).with_name("done")

if command == "scontrol":
    print("MaxArraySize =", 3 if cluster and options.get("--clusters") == cluster else 1001)
elif command == "sbatch":
    last = int(options["--array"].split("-")[1])
    if last >= int(os.environ.get("MOCK_MAX_SUBMIT", 1001)):
        sys.exit(
            "sbatch: error: AssocMaxSubmitJobLimit\nsbatch: error: Batch job submission failed:"
            " Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
        )
    tasks = f'for n in $(seq 0 {last}); do SLURM_ARRAY_TASK_ID=$n sh "$0"; done; touch "$1"'
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.Popen(["sh", "-c", f"sleep 1; {tasks}", words[-1], done], **quiet)
    print("Welcome to this site\n" + (f"77;{cluster}" if cluster else "77"))
elif options.get("--clusters") != cluster or options["--jobs"] != "77":
    sys.exit("slurm_load_jobs error: Invalid job id specified")
else:
    if cluster:
        print("CLUSTER:", cluster)
    if not done.exists() and "MOCK_LATE" not in os.environ:
        print("77_0")
