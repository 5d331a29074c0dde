"""Stands in for sbatch, squeue and scontrol, where one loopback node cannot show a site's ways.

MOCK_CLUSTER is where jobs go, and MOCK_MAX_SUBMIT a user's limit on jobs, which Slurm calls
MOCK_LIMIT. With MOCK_LATE a job leaves the queue before its files show. With MOCK_REASON it is
pending until MOCK_RELEASE exists. With MOCK_OUTAGE the first squeue fails.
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
elif "--test-only" in options:
    sys.exit("allocation failure: Requested node configuration is not available")
elif command == "sbatch":
    with open(done.with_name("arrays"), "a") as arrays:
        print(options["--array"], file=arrays)
    last = int(options["--array"].split("-")[1])
    if last >= int(os.environ.get("MOCK_MAX_SUBMIT", 1001)):
        sys.exit(
            f"sbatch: error: {os.environ.get('MOCK_LIMIT', 'AssocMaxSubmitJobLimit')}\n"
            "sbatch: error: Batch job submission failed:"
            " Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
        )
    tasks = f'for n in $(seq 0 {last}); do SLURM_ARRAY_TASK_ID=$n sh "$0"; done; touch "$1"'
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.Popen(["sh", "-c", f"sleep 1; {tasks}", words[-1], done], **quiet)
    print("Welcome to this site\n" + (f"77;{cluster}" if cluster else "77"))
elif options.get("--clusters") != cluster or options["--jobs"] != "77":
    sys.exit("slurm_load_jobs error: Invalid job id specified")
elif "MOCK_OUTAGE" in os.environ and not done.with_name("outage").exists():
    done.with_name("outage").touch()
    sys.exit("slurm_load_jobs error: Unable to contact slurm controller (connect failure)")
else:
    if cluster:
        print("CLUSTER:", cluster)
    if "MOCK_REASON" in os.environ and not os.path.exists(os.environ["MOCK_RELEASE"]):
        print("PENDING", os.environ["MOCK_REASON"])
    elif not done.exists() and "MOCK_LATE" not in os.environ:
        print("RUNNING None")
