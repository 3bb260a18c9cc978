// Package policy runs a researcher's own policy as a long-lived command that
// trades JSON lines, as docs/policies.md describes.
package policy

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/kballard/go-shellquote"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/study"
)

// mostLogLines keeps a policy that fails on every drop from flooding the terminal.
const mostLogLines = 100

// A Command is a policy that runs as one process for each drop in progress.
type Command struct {
	Name string

	words   []string
	timeout time.Duration
	log     func(line string)

	mutex    sync.Mutex
	idle     []*process
	logLines int
}

var namedCommand = lazy.Regexp(`(?s)^\s*([\pL\pN_.+-]+)\s*=(.*)$`)

// Parse reads "[NAME=]COMMAND ARGS…", with quotes as in a shell, and starts nothing
// yet. What the command writes to its standard error goes to log, line by line.
func Parse(text string, timeout time.Duration, log func(line string)) (*Command, error) {
	c := &Command{timeout: timeout, log: log}
	line := text
	if match := namedCommand().FindStringSubmatch(text); match != nil {
		c.Name, line = match[1], match[2]
	}
	if runtime.GOOS == "windows" {
		line = strings.ReplaceAll(line, `\`, "/")
	}
	var err error
	if c.words, err = shellquote.Split(line); err != nil || len(c.words) == 0 {
		return nil, fault.Inputf("--policy %s: write NAME=COMMAND with its quotes closed, as in --policy 'mine=python3 policy.py'", text)
	}
	if _, err := exec.LookPath(c.words[0]); err != nil {
		return nil, fault.Inputf("--policy %s: %s is not a program that can be run; give its path, or its interpreter, as in 'python3 policy.py'", text, c.words[0])
	}
	for _, word := range c.words[1:] {
		if isSource(word) && !strings.ContainsAny(word, " =") && !exists(word) {
			return nil, fault.Inputf("--policy %s: there is no file %s", text, word)
		}
	}
	if c.Name == "" {
		c.Name = c.defaultName()
	}
	return c, nil
}

// defaultName is that of the first file among the arguments, or of the program.
func (c *Command) defaultName() string {
	path := c.words[0]
	if i := slices.IndexFunc(c.words[1:], exists); i >= 0 && !strings.ContainsAny(path, `/\`) {
		path, _ = filepath.Abs(c.words[i+1]) // On an error the name is ".".
	}
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}

// Start returns an agent that keeps one process for all steps of a drop.
func (c *Command) Start(context.Context) (study.Agent, error) {
	proc, err := c.take()
	if err != nil {
		return nil, fmt.Errorf("the policy did not start: %w", err)
	}
	return &agent{c, proc}, nil
}

// An agent has no process once that has failed, so that it is not asked again.
type agent struct {
	command *Command
	process *process
}

func (a *agent) Assign(ctx context.Context, step *study.Step) (rat.Assignment, error) {
	answer, err := a.process.ask(ctx, step, a.command.timeout)
	if err != nil {
		a.process.stop(0)
		a.process = nil
		return nil, err
	}
	return answer.assignment(step.Problem)
}

func (a *agent) Close() {
	if c := a.command; a.process != nil {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.idle = append(c.idle, a.process)
	}
}

func (c *Command) take() (*process, error) {
	c.mutex.Lock()
	if n := len(c.idle); n > 0 {
		defer c.mutex.Unlock()
		proc := c.idle[n-1]
		c.idle = c.idle[:n-1]
		return proc, nil
	}
	c.mutex.Unlock()
	return start(c.words, c.relay)
}

func (c *Command) relay(line string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.logLines++; c.logLines <= mostLogLines {
		c.log(c.Name + ": " + line)
	} else if c.logLines == mostLogLines+1 {
		c.log(c.Name + ": (no more of its messages are shown)")
	}
}

// Close ends the input of every process, and kills those that do not then exit.
func (c *Command) Close() {
	var all sync.WaitGroup
	for _, proc := range c.idle {
		all.Go(func() { proc.stop(2 * time.Second) })
	}
	all.Wait()
	c.idle = nil
}
