package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
)

func init() {
	suites["ns3"] = suite{
		method: "Ten random networks of 3 to 5 access points, one LTE cell 500 to 900 m away, and 24 users; in the even ones all access points share a channel. " +
			"Today's rule and the recommended assignment are played back in ns-3 by the programs of `../shared/ns3`, with airtime fairness, for 3 s and twice. " +
			"Gains are in the geometric mean, in which a user counts with at least 0.1 Mbit/s. It needs g++ and Debian's libns3-dev, libgsl-dev and libsqlite3-dev.",
		run: benchNS3,
	}
}

// playbackConfig has the equipment and the path loss of the ns-3 programs.
const playbackConfig = `
users = 24
[area]
width_m = 90
depth_m = 40
[tier.wifi]
count = %d
channels = %s
site_clearance_m = 15
receiver = "ideal"
streams = 1
packets_in_frame = 32
height_m = 1.5
model = "power-law"
loss_at_1m_db = 46.7
exponent = 3.5
[tier.macro]
positions_m = [[45, %d]]
rate = "lte"
streams = 1
antenna = "omni"
gain_dbi = 0
height_m = 1.5
model = "power-law"
loss_at_1m_db = 15.3
exponent = 3.76
[plan]
capacity = false
offsets = false
limits = false
ranges = false
maps = false
`

// leastPlaybackMbps is a few frames in a run. Below it, ns-3's figure is chance, and often 0.
const leastPlaybackMbps = 0.1

func benchNS3(b *bench) error {
	for program, libraries := range map[string]string{"wifi": "wifi propagation traffic-control", "lte": "lte spectrum"} {
		command := []string{"-std=c++17", filepath.Join(b.shared, "ns3", program+".cc"), "-o", filepath.Join(b.dir, program)}
		for library := range strings.FieldsSeq(libraries + " core network mobility internet") {
			command = append(command, "-lns3-"+library)
		}
		if out, err := exec.Command("g++", command...).CombinedOutput(); err != nil {
			return fmt.Errorf("cannot build %s.cc, which needs libns3-dev, libgsl-dev and libsqlite3-dev: %w\n%s", program, err, out)
		}
	}
	for network := 1; network <= b.size(10, 1); network++ {
		if err := b.playBack(network); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) playBack(network int) error {
	draws, channels := random.Stream(1, network, "playback"), "[36]"
	if network%2 == 1 {
		channels = "[36, 40, 44, 48, 52]"
	}
	accessPoints, path := 3+draws.Intn(3), filepath.Join(b.dir, "playback.toml")
	if err := os.WriteFile(path, fmt.Appendf(nil, playbackConfig, accessPoints, channels, 500+draws.Intn(400)), 0o666); err != nil {
		return err
	}
	p, err := plan.Load(path, fmt.Sprint("seed=", network))
	if err != nil {
		return err
	}
	r, err := p.Run(context.Background(), plan.Options{})
	if err != nil {
		return err
	}
	rules := []*plan.Rule{r.Rule(plan.Today), r.Rule(r.Recommended), r.Rule(plan.Optimum)}
	found, errs := make([][]float64, len(rules)), []float64(nil)
	for i, rule := range rules {
		if same := slices.Index(rules, rule); same < i {
			found[i] = found[same]
			continue
		}
		if found[i], err = b.simulate(r, rule.Assignment); err != nil {
			return err
		}
		for user, mbps := range found[i] {
			errs = append(errs, math.Abs(max(rule.Delivered.Mbps[user], leastPlaybackMbps)/max(mbps, leastPlaybackMbps)-1))
		}
	}
	slices.Sort(errs)
	b.row(fmt.Sprintf("%d: %d access points on %s", network, accessPoints, map[bool]string{false: "their own channels", true: "one channel"}[network%2 == 0]),
		fmt.Sprintf("%s promised, %s found; the median user %s off", gainOver(rules[1].Delivered.Mbps, rules[0].Delivered.Mbps), gainOver(found[1], found[0]), words.Percent(errs[len(errs)/2])),
		fmt.Sprintf("the optimum at the stated load: %s promised, %s found", words.Gain(rules[2].Gain), gainOver(found[2], found[0])))
	return nil
}

func gainOver(mbps, base []float64) string {
	logs := make([]float64, len(mbps))
	for user := range mbps {
		logs[user] = math.Log(max(mbps[user], leastPlaybackMbps) / max(base[user], leastPlaybackMbps))
	}
	return words.Gain(math.Expm1(stat.Mean(logs, nil)))
}

// simulate returns each user's throughput in ns-3, which takes one channel at a time. Cells without users are left out.
func (b *bench) simulate(r *plan.Result, assignment rat.Assignment) ([]float64, error) {
	type carrier struct {
		kind    rat.RAT
		channel int
	}
	usersOn := map[carrier][]int{}
	for user, cell := range assignment {
		if cell != rat.NoCell {
			on := carrier{r.Network.Cells[cell].RAT, r.Network.Cells[cell].Channel}
			usersOn[on] = append(usersOn[on], user)
		}
	}
	mbps, runs := make([]float64, len(assignment)), b.size(2, 1)
	for on, users := range usersOn {
		command := []string{filepath.Join(b.dir, "lte"), "--sched=Pf"}
		if on.kind == rat.WiFi {
			command = []string{filepath.Join(b.dir, "wifi"), "--queue=air"}
		}
		for run := range runs {
			cmd := exec.Command(command[0], command[1], fmt.Sprint("--secs=", b.size(3, 1)), fmt.Sprint("--RngRun=", run+1))
			cmd.Stdin = strings.NewReader(playbackInput(r, assignment, users))
			out, err := cmd.Output()
			lines := strings.Split(strings.TrimSpace(string(out)), "\n")
			if err != nil || len(lines) != len(users) {
				return nil, fmt.Errorf("%s gave %d lines for %d users: %w", command[0], len(lines), len(users), err)
			}
			for i, line := range lines {
				value, err := strconv.ParseFloat(strings.Fields(line)[1], 64)
				if err != nil {
					return nil, err
				}
				mbps[users[i]] += value / float64(runs)
			}
		}
	}
	return mbps, nil
}

func playbackInput(r *plan.Result, assignment rat.Assignment, users []int) string {
	var cells []int32
	var cellLines, userLines strings.Builder
	for _, user := range users {
		own := assignment[user]
		if cell := &r.Network.Cells[own]; !slices.Contains(cells, own) {
			cells = append(cells, own)
			fmt.Fprintln(&cellLines, "cell", cell.X, cell.Y, cell.PowerDBm)
		}
		fmt.Fprintln(&userLines, "user", r.Network.Users[user].X, r.Network.Users[user].Y, slices.Index(cells, own))
	}
	return cellLines.String() + userLines.String()
}
