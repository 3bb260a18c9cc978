package launch

import (
	"bufio"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/safefile"
	"github.com/hetsim/hetsim/internal/slurm"
)

// builtinConfig tells a task that there is no copy of the config to read.
const builtinConfig = "-"

// freeze points the jobs at copies of the program and the config, which may be
// rebuilt or edited while the jobs wait.
func freeze(job *slurm.Study, configText []byte) error {
	if err := folder.MakeIgnored(job.Dir); err != nil {
		return err
	}
	code, err := os.ReadFile(job.Task[0])
	if err != nil {
		return err
	}
	program, err := keepCopy(job.Dir, filepath.Base(job.Task[0]), code)
	if err != nil {
		return err
	}
	configCopy := builtinConfig
	if configText != nil {
		if configCopy, err = keepCopy(job.Dir, "config.toml", configText); err != nil {
			return err
		}
	}
	job.Task[0], job.Merge[0] = program, program
	job.Task = append(job.Task, "--submitted="+configCopy)
	return os.Chmod(program, 0o755)
}

// keepCopy writes a file into a subfolder that is named after its contents.
func keepCopy(dir, name string, data []byte) (string, error) {
	digest := sha256.Sum256(data)
	kept := filepath.Join(dir, fmt.Sprintf("%x", digest[:6]), name)
	if _, err := os.Stat(kept); err == nil {
		return kept, nil
	}
	if err := safefile.MakeDir(filepath.Dir(kept)); err != nil {
		return "", err
	}
	return kept, safefile.Write(kept, func(w *bufio.Writer) error { w.Write(data); return nil })
}
