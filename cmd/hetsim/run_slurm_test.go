//go:build linux

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv"
)

// A cluster is a Slurm of one node on loopback, with its own munge, state and ports.
type cluster struct {
	*testing.T
	dir string
	env []string
	// ended is set once any daemon has.
	ended atomic.Bool
}

const clusterConfig = `ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={controller}
SlurmdPort={node}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={dir}/munge.socket
SlurmUser=root
StateSaveLocation={dir}/state
SlurmdSpoolDir={dir}/spool
SlurmctldPidFile={dir}/slurmctld.pid
SlurmdPidFile={dir}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
MaxArraySize=3
MessageTimeout=60
ReturnToService=2
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes={host} Default=YES
`

func startCluster(t *testing.T) *cluster {
	testenv.Slow(t, "starts a Slurm cluster")
	for _, name := range []string{"mungekey", "munged", "slurmctld", "slurmd", "sbatch"} {
		testenv.Program(t, name)
	}
	if os.Geteuid() != 0 {
		testenv.Missing(t, "root, to start Slurm")
	}
	// The path of a socket must be short, and munged wants it open to all.
	dir, err := os.MkdirTemp("", "slurm")
	c := &cluster{T: t, dir: dir, env: append(os.Environ(), ownClusterVariable+"=1", "SLURM_CONF="+filepath.Join(dir, "slurm.conf"))}
	c.check(err)
	t.Cleanup(func() { c.check(os.RemoveAll(dir)) })
	c.check(os.Chmod(dir, 0o755))
	host, err := os.Hostname()
	c.check(err)
	host, _, _ = strings.Cut(host, ".")
	ports := c.freePorts(2)
	config := strings.NewReplacer("{host}", host, "{dir}", dir, "{controller}", ports[0], "{node}", ports[1]).Replace(clusterConfig)
	c.check(os.WriteFile(filepath.Join(dir, "slurm.conf"), []byte(config), 0o644))
	c.check(os.Mkdir(filepath.Join(dir, "spool"), 0o755))

	own := func(flag, name string) string { return "--" + flag + "=" + filepath.Join(dir, name) }
	c.run("mungekey", "-c", own("keyfile", "munge.key"))
	c.start("munged", "-F", own("key-file", "munge.key"), own("socket", "munge.socket"), own("pid-file", "munge.pid"), own("seed-file", "munge.seed"))
	c.await("munged", func() bool { _, err := os.Stat(filepath.Join(dir, "munge.socket")); return err == nil })
	c.start("slurmctld", "-D")
	c.start("slurmd", "-D")
	c.await("the node", func() bool {
		out, _ := c.command("sinfo", "--noheader", "--format=%t").Output()
		return string(out) == "idle\n"
	})
	t.Cleanup(func() {
		c.run("scancel", "--partition=all")
		c.drain()
	})
	return c
}

func (c *cluster) check(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c *cluster) freePorts(count int) (ports []string) {
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		c.check(err)
		defer func() { c.check(listener.Close()) }()
		ports = append(ports, fmt.Sprint(listener.Addr().(*net.TCPAddr).Port))
	}
	return ports
}

func (c *cluster) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Env = c.env
	return cmd
}

func (c *cluster) run(name string, args ...string) string {
	c.Helper()
	var stderr strings.Builder
	cmd := c.command(name, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		c.Fatalf("%s %q: %v\n%s", name, args, err, &stderr)
	}
	return string(out)
}

// start runs a daemon until the test ends.
func (c *cluster) start(name string, args ...string) {
	log, err := os.Create(filepath.Join(c.dir, name+".log"))
	c.check(err)
	cmd := c.command(name, args...)
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = log, log, &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	c.check(cmd.Start())
	done := make(chan error)
	go func() {
		_ = cmd.Wait()
		c.ended.Store(true)
		done <- log.Close()
	}()
	c.Cleanup(func() {
		_, _ = cmd.Process.Kill(), <-done
		if text, _ := os.ReadFile(log.Name()); c.Failed() {
			c.Logf("%s said:\n%s", name, text)
		}
	})
}

func (c *cluster) await(what string, holds func() bool) {
	awaitStudy(c.T, what, func() bool {
		if c.ended.Load() {
			c.Fatalf("a daemon ended during the wait for %s", what)
		}
		return holds()
	})
}

func (c *cluster) drain() {
	c.await("the jobs", func() bool { return c.run("squeue", "--noheader") == "" })
}

type submission struct {
	Array  string   `json:"array_job"`
	Arrays []string `json:"array_jobs"`
	Merge  string   `json:"merge_job"`
	Shards []int    `json:"shards"`
}

func (c *cluster) submit(args []string, wantShards ...int) (job submission) {
	c.Helper()
	c.check(json.Unmarshal([]byte(c.run("hetsim", append(args, "--json")...)), &job))
	if !slices.Equal(job.Shards, wantShards) {
		c.Fatalf("shards %v were submitted, want %v", job.Shards, wantShards)
	}
	return job
}

func TestSlurmSplitsLargeArraysAndQueuesNothingTwice(t *testing.T) {
	t.Parallel()
	dir, local, c := t.TempDir(), t.TempDir(), startCluster(t)
	mine := filepath.Join(dir, "slurm", "task.sh")
	c.check(errors.Join(os.Mkdir(filepath.Dir(mine), 0o777), os.WriteFile(mine, []byte("mine"), 0o666)))
	queued := func() int { return strings.Count(c.run("squeue", "--noheader", "--array"), "\n") }
	held := smallStudy(t, dir, "--slurm=8", "--sbatch=--hold --quiet --job-name=renamed")

	first := c.submit(held, 0, 1, 2, 3, 4, 5, 6, 7)
	if len(first.Arrays) != 3 || queued() != 9 {
		t.Fatalf("got %+v, and %d jobs", first, queued())
	}
	// The user's own filter for squeue hides nothing, and neither does another number of shards.
	c.env = append(c.env, "SQUEUE_STATES=running")
	again := c.submit(smallStudy(t, dir, "--slurm=5"))
	if c.env = c.env[:len(c.env)-1]; again.Merge != first.Merge || queued() != 9 {
		t.Fatalf("got %+v, and %d jobs", again, queued())
	}
	c.run("scancel", first.Arrays[1]+"_1", first.Merge)
	last := c.submit(held, 4)
	c.run("scontrol", "release", strings.Join(append(last.Arrays, last.Merge), ","))
	c.drain()

	mustHetsim(t, smallStudy(t, local)...)
	expectSameTables(t, dir, local)
	if text, _ := os.ReadFile(mine); string(text) != "mine" {
		t.Errorf("the user's script is now %q", text)
	}
}

func TestSlurmRunsAgainOnlyTheCancelledTask(t *testing.T) {
	t.Parallel()
	dir, local := filepath.Join(t.TempDir(), `it's "my" 100% $HOME`), t.TempDir()
	policy := stallingPolicy(t, `&& [ "$SLURM_ARRAY_TASK_ID" = 1 ]`)
	stall, isStalled := newStall(t)
	c := startCluster(t)
	c.env = append(c.env, "STALL="+stall)
	submit := func(wantShards ...int) (array, merge string) {
		job := c.submit(smallStudy(t, dir, policy, "--slurm=3", "--sbatch=--time=10 --comment='a b'"), wantShards...)
		return job.Array, job.Merge
	}

	array, merge := submit(0, 1, 2)
	c.await("task 1", isStalled)
	if got := c.run("squeue", "--noheader", "--jobs="+merge, "--format=%T %l %k"); got != "PENDING 10:00 a b\n" {
		t.Errorf("the merge job is %q", got)
	}
	c.run("scancel", array+"_1")
	c.drain()
	if log, _ := os.ReadFile(filepath.Join(dir, "slurm", "merge-"+merge+".log")); !strings.Contains(string(log), "5 of 48 rows are missing, from shard 1/3") {
		t.Errorf("the merge job said %q", log)
	}

	c.check(os.Remove(stall))
	submit(1)
	c.drain()
	mustHetsim(t, smallStudy(t, local, policy)...)
	expectSameTables(t, dir, local)
	// With nothing missing, only the report is written.
	submit()

	// The printed script submits the same study.
	printed := filepath.Join(dir, "by hand")
	c.run("sh", "-c", c.run("hetsim", smallStudy(t, printed, policy, "--slurm=5%2", "--sbatch=-Q", "--dry-run")...))
	c.drain()
	expectSameTables(t, printed, local)
}
