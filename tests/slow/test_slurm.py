"""The scripts of runs/slurm, on a private one-node Slurm that listens on loopback.

As root, with Debian's slurmctld, slurmd, slurm-client and munge installed:

    python3 -m pytest tests/slow/test_slurm.py
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[1] / "grid"))
from harness import APSIS, CHECKOUT, MPI_SETTINGS, Grid, wait_until

ORBITS = [[10.0, 0.3], [8.0, 0.2], [14.0, 0.3], [20.0, 0.1], [9.0, 0.4]]
SCRIPTS = CHECKOUT / "runs/slurm"
CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={home}/munge.socket,cred_expire=5
SlurmUser=root
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
SlurmctldLogFile={home}/slurmctld.log
SlurmdLogFile={home}/slurmd.log
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
MpiDefault=pmix
MailProg=/bin/true
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


class Slurm:
    def __init__(self, home):
        self.home = home
        self.daemons = []
        self.env = os.environ | MPI_SETTINGS
        self.env |= {"SLURM_CONF": str(home / "slurm.conf"), "APSIS": str(APSIS)}

    def start(self):
        home, host = self.home, socket.gethostname().split(".")[0]
        assert socket.gethostbyname(host).startswith("127."), "the daemons bind to the host's name"
        home.chmod(0o755)
        (home / "slurm.conf").write_text(
            CONFIGURATION.format(home=home, host=host, ports=[free_port(), free_port()])
        )
        (home / "munge.key").touch(mode=0o600)
        (home / "munge.key").write_bytes(os.urandom(128))
        files = [f"--{kind}-file={home}/munge.{kind}" for kind in ("key", "pid", "seed")]
        self.daemon("munged", "--foreground", f"--socket={home}/munge.socket", *files)
        wait_until((home / "munge.socket").exists)
        self.daemon("slurmctld", "-D")
        self.daemon("slurmd", "-D")
        self.wait(lambda: self.call("sinfo", "--noheader", "--format=%t") == "idle")

    def daemon(self, *words):
        self.daemons.append(subprocess.Popen(words, env=self.env, stdout=subprocess.DEVNULL))

    def stop(self):
        for daemon in reversed(self.daemons):
            daemon.terminate()
            daemon.wait()

    def call(self, *words, **env):
        words = [str(word) for word in words]
        return subprocess.check_output(words, env=self.env | env, cwd=self.home, text=True).strip()

    def wait(self, condition):
        wait_until(lambda: time.sleep(0.3) or condition(), timeout=300)

    def drain(self):
        self.wait(lambda: not self.call("squeue", "--noheader"))


@pytest.fixture(scope="module")
def slurm():
    assert shutil.which("slurmd") and os.geteuid() == 0, __doc__
    with tempfile.TemporaryDirectory() as home:
        cluster = Slurm(Path(home))
        try:
            cluster.start()
            yield cluster
            cluster.call("scancel", "--partition=all")
        finally:
            cluster.stop()


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    unbroken = Grid(tmp_path_factory.mktemp("unbroken"), ORBITS)
    unbroken.run(ranks=2)
    return unbroken.table.read_bytes()


@pytest.mark.parametrize("launcher", ["srun", "mpirun"])
def test_a_job_that_is_warned_stops_and_resubmits_itself(slurm, table, tmp_path, launcher):
    grid = Grid(tmp_path, ORBITS)
    job = slurm.call(
        *("sbatch", "--parsable", "--ntasks=2", SCRIPTS / "grid.sbatch"),
        *(grid.file, "--output", grid.folder),
        APSIS_LAUNCHER=launcher,
    )
    wait_until(lambda: grid.stored("result"))
    slurm.call("scancel", "--batch", "--signal=USR1", job)  # as --signal does near the limit
    slurm.drain()
    log = (slurm.home / f"slurm-{job}.out").read_text()
    assert log.count("on 2 ranks") == 2, log
    assert log.count("Back to the queue") == 1, log
    assert "ExitCode=0:0" in slurm.call("scontrol", "show", "job", job)
    assert grid.table.read_bytes() == table


def test_the_shards_of_an_array_merge(slurm, table, tmp_path):
    grid = Grid(tmp_path, ORBITS)
    submitted = slurm.call(SCRIPTS / "array.sh", 3, grid.file, grid.folder, "--ntasks=1")
    job = submitted.split()[-1]
    wait_until(lambda: any(grid.folder.glob("jobs/*.job")))
    slurm.call("scancel", "--batch", "--signal=USR1", f"{job}_0")
    slurm.drain()
    assert "Back to the queue" in (slurm.home / f"slurm-{job}_0.out").read_text()
    assert grid.table.read_bytes() == table


def srun(slurm, plugin, tasks, *words, **env):
    command = ["srun", f"--mpi={plugin}", f"--ntasks={tasks}", *map(str, words)]
    return subprocess.run(command, env=slurm.env | env, capture_output=True, text=True, timeout=120)


FLUX = (APSIS, "flux", "--p", 10, "--e", 0.1, "--solver", "spectral", "--lmax", 2, "--json")


def test_tasks_without_a_plugin_stop_and_name_the_remedy(slurm):
    done = srun(slurm, "none", 2, *FLUX)
    assert done.returncode != 0
    assert done.stdout == ""
    assert "--mpi=pmix" in done.stderr


@pytest.mark.parametrize("plugin", ["none", "pmi2", "pmix"])
def test_tasks_may_each_run_a_job_of_their_own(slurm, plugin):
    assert srun(slurm, plugin, 2, *FLUX, APSIS_ALONE="1").stdout.count('"lmax"') == 2


@pytest.mark.parametrize("plugin", ["none", "pmi2", "pmix"])
def test_one_task_needs_no_plugin(slurm, plugin):
    assert srun(slurm, plugin, 1, *FLUX).stdout.count('"lmax"') == 1
