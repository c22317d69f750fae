"""A real one-node Slurm on loopback, in a scratch folder. Needs root."""

import os
import secrets
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.support.programs import PATIENCE, eventually

SETTINGS = """
ClusterName=test
SlurmUser=root
MailProg=/bin/true
ReturnToService=2
KillWait=2
MessageTimeout=2
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.sock
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SchedulerParameters=batch_sched_delay=0
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
DefMemPerCPU=256
NodeName=n1 NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=n1 Default=YES State=UP
"""


def slurm(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE).stdout.strip()


def free_ports() -> list[int]:
    with socket.create_server(("127.0.0.1", 0)) as first, socket.create_server(("127.0.0.1", 0)) as second:
        return [first.getsockname()[1], second.getsockname()[1]]


@contextmanager
def cluster() -> Iterator[None]:
    """Sets SLURM_CONF, so that Slurm's commands reach this cluster and no other."""
    with tempfile.TemporaryDirectory(prefix="realgeo-slurm-") as name, ExitStack() as running:
        folder = Path(name)
        folder.chmod(0o755)
        (folder / "slurm.conf").write_text(SETTINGS.format(folder=folder, ports=free_ports()))
        os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
        (folder / "munge.key").write_bytes(secrets.token_bytes(128))
        (folder / "munge.key").chmod(0o600)
        log = running.enter_context((folder / "log").open("w"))
        services: list[subprocess.Popen[bytes]] = []

        def start(*command: str) -> None:
            services.append(running.enter_context(subprocess.Popen(command, stdout=log, stderr=log)))
            running.callback(services[-1].terminate)

        def all_alive() -> bool:
            assert all(service.poll() is None for service in services), (folder / "log").read_text()
            return True

        start("munged", "--foreground", "--origin=127.0.0.1", f"--socket={folder}/munge.sock",
              *(f"--{part}-file={folder}/munge.{part}" for part in ("key", "pid", "seed")))
        eventually(lambda: all_alive() and (folder / "munge.sock").exists())
        start("slurmctld", "-D", "-c")
        start("slurmd", "-D", "-N", "n1")
        eventually(lambda: all_alive() and slurm("sinfo", "-h", "-o", "%t") == "idle")
        try:
            yield
        finally:
            slurm("scancel", "--partition=main")
            eventually(lambda: not slurm("squeue", "-h"))
