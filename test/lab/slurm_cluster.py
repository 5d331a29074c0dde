"""A real Slurm of one node, in a scratch folder and on loopback."""

import ipaddress
import os
import shutil
import socket
import subprocess
from contextlib import ExitStack, contextmanager

from lab_bench import wait_until

ARRAY_LIMIT = 4
SEARCH_PATH = os.environ["PATH"] + ":/usr/sbin"


def own_address():
    """Told not to listen everywhere, Slurm's daemons bind the address of the host's name."""
    return socket.gethostbyname(socket.gethostname())


def obstacle():
    if not all(
        shutil.which(n, path=SEARCH_PATH) for n in ["slurmctld", "slurmd", "munged", "sbatch"]
    ):
        return "needs slurmctld, slurmd, slurm-client and munge"
    if os.geteuid() != 0:
        return "needs root"
    if not ipaddress.ip_address(own_address()).is_loopback:
        return "needs the host's name to stand for a loopback address"
    return None


def configuration(folder, settings):
    host, address = socket.gethostname().split(".")[0], own_address()
    with socket.create_server((address, 0)) as first, socket.create_server((address, 0)) as second:
        ports = first.getsockname()[1], second.getsockname()[1]
    return f"""ClusterName=test
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MaxArraySize={ARRAY_LIMIT}
NodeName={host} NodeAddr={address} CPUs={ARRAY_LIMIT}
PartitionName=all Nodes=ALL Default=YES State=UP
PartitionName=short Nodes=ALL MaxTime=1 State=UP
{settings}
"""


class Cluster:
    def __init__(self, folder):
        self.variables = {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": SEARCH_PATH}
        self.environment = {**os.environ, **self.variables}

    def ask(self, *command):
        return subprocess.run(command, env=self.environment, capture_output=True, text=True).stdout


@contextmanager
def running_cluster(folder, settings=""):
    (folder / "slurm.conf").write_text(configuration(folder, settings))
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "munge.key").chmod(0o600)
    cluster = Cluster(folder)
    with ExitStack() as stack:

        def start(*command):
            log = stack.enter_context(open(folder / f"{command[0]}.log", "w"))
            daemon = subprocess.Popen(command, env=cluster.environment, stdout=log, stderr=log)
            stack.callback(daemon.wait, timeout=60)
            stack.callback(daemon.terminate)

        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ["key", "pid", "seed"]]
        # --force: munged wants its socket open to all users, and this folder is private.
        start("munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files)
        wait_until((folder / "munge.socket").exists)
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_until(lambda: cluster.ask("sinfo", "--noheader", "--format=%t").strip() == "idle")
        yield cluster
        cluster.ask("scancel", "--name=manet-lab")
        wait_until(lambda: not cluster.ask("squeue", "--noheader"))
