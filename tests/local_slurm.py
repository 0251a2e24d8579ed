"""A real two-node SLURM in a scratch folder, listening on loopback only."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

SEARCH_PATH = f"{os.environ['PATH']}:/usr/sbin:/usr/local/sbin"
PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch", "squeue", "scancel", "sinfo", "scontrol")
NODES = ("one", "two")


def why_unavailable():
    if missing := [name for name in PROGRAMS if not shutil.which(name, path=SEARCH_PATH)]:
        return f"needs SLURM and MUNGE (no {', '.join(missing)}): install slurm-wlm and munge"
    return None if os.geteuid() == 0 else "needs root to start a SLURM of its own"


def wait_until(condition, what, seconds=600):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)


class Cluster:
    def __init__(self, folder):
        self.variables = {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": SEARCH_PATH}

    def call(self, *command):
        environment = os.environ | self.variables
        return subprocess.run(command, env=environment, capture_output=True, text=True).stdout

    def jobs(self, states="PENDING,RUNNING,COMPLETING"):
        """The ids of the cluster jobs, with one for each array."""
        ids = self.call("squeue", "-h", f"--states={states}", "--format=%F").split()
        return sorted(set(ids), key=int)

    def drain(self):
        wait_until(lambda: not self.jobs(), "the queue to empty")


@contextmanager
def running_cluster():
    with ExitStack() as stack:
        # Not pytest's folder: a socket's path must be short, and MUNGE wants it open to all.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm", dir="/tmp")))
        folder.chmod(0o755)
        for name in ("state", *NODES):
            (folder / name).mkdir()
        (folder / "key").touch(0o600)
        (folder / "key").write_bytes(os.urandom(128))
        (folder / "slurm.conf").write_text(_configuration(folder))
        cluster = Cluster(folder)

        def start(*command):
            log = stack.enter_context((folder / "daemons.out").open("a"))
            environment = os.environ | cluster.variables
            daemon = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
            stack.callback(daemon.wait)
            stack.callback(daemon.terminate)

        files = [f"--{name}-file={folder}/{name}" for name in ("key", "pid", "seed")]
        start("munged", "--foreground", "--force", f"--socket={folder}/socket", *files)
        wait_until((folder / "socket").exists, "munged", 60)
        start("slurmctld", "-D")
        for node in NODES:
            start("slurmd", "-D", "-N", node)
        wait_until(lambda: cluster.call("sinfo", "-h", "--format=%t") == "idle\n", "the nodes", 120)
        try:
            yield cluster
        finally:
            cluster.call("scancel", "--user=root")
            cluster.drain()


def _configuration(folder):
    host = socket.gethostname().partition(".")[0]
    with ExitStack() as stack:
        sockets = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3)]
        ports = [each.getsockname()[1] for each in sockets]
    settings = {
        "ClusterName": "test",
        "SlurmctldHost": f"{host}(127.0.0.1)",
        "SlurmctldPort": ports[0],
        "CommunicationParameters": "NoCtldInAddrAny,NoInAddrAny",
        "SlurmUser": "root",
        "AuthType": "auth/munge",
        "AuthInfo": f"socket={folder}/socket",
        "StateSaveLocation": folder / "state",
        "SlurmdSpoolDir": folder / "%n",
        "SlurmctldPidFile": folder / "slurmctld.pid",
        "SlurmdPidFile": folder / "slurmd-%n.pid",
        "ProctrackType": "proctrack/linuxproc",
        "TaskPlugin": "task/none",
        "JobAcctGatherType": "jobacct_gather/none",
        "MpiDefault": "none",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_Core",
        "SchedulerParameters": "batch_sched_delay=0,sched_interval=1",
        "MinJobAge": 3600,
        "ReturnToService": 2,
        "SlurmdParameters": "config_overrides",
    }
    lines = [f"{key}={value}" for key, value in settings.items()]
    lines += [
        f"NodeName={node} NodeHostname={host} NodeAddr=127.0.0.1 Port={port} CPUs=1 RealMemory=8000"
        for node, port in zip(NODES, ports[1:], strict=True)
    ]
    lines += ["PartitionName=main Nodes=ALL Default=YES", "PartitionName=short Nodes=ALL MaxTime=1"]
    return "\n".join([*lines, ""])
