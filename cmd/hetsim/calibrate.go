package main

import (
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/report"
)

func init() { commands = append(commands, newCalibrateCommand) }

type calibrateCommand struct {
	config            configFlags
	imports           importFlags
	measured, predict string
	json, quiet       bool
}

func newCalibrateCommand() *cobra.Command {
	var c calibrateCommand
	cmd := &cobra.Command{
		Use:   "calibrate [CONFIG]",
		Short: "Fit the path-loss model to a drive test or survey, and say how well it predicts",
		Long: `Match measured signals to the cells of a site list, fit the path-loss model to them,
and map what it leaves. The report gives the error on ground and on sites that the fit
had not seen, beside the default model's, and names the cells whose azimuth or position
the readings contradict.

The measurements may be any survey or log with positions. CONFIG is needed only to
describe the tiers. The results go to one folder, all together or not at all, and hold
no raw track. hetsim plan --calibration DIR uses them.`,
		Example: `  hetsim calibrate --sites sites.csv --measured drive.csv --out results/town
  hetsim calibrate --sites aps.csv --measured survey.csv --walls walls.csv
  hetsim calibrate --sites sites.csv --measured drive.csv --predict addresses.csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	flags, ofPlan := cmd.Flags(), &cobra.Command{}
	flags.SortFlags = false
	c.imports.register(ofPlan)
	// An empty usage keeps plan's.
	borrow := func(name, usage string) {
		flag := ofPlan.Flags().Lookup(name)
		if flags.AddFlag(flag); usage != "" {
			flag.Usage = usage
		}
	}
	borrow("sites", "")
	flags.StringVar(&c.measured, "measured", "", "drive test or survey of those cells, in `FILE`")
	flags.StringVar(&c.predict, "predict", "", "write predicted.csv for the cells and positions in `FILE`")
	borrow("radios", "table `FILE` of bssid,radio: the listed access point of each BSSID")
	borrow("terrain", "")
	borrow("walls", "")
	borrow("buildings", "footprints in a GeoJSON `FILE`, for the plan that follows; they block no path")
	borrow("operator", "calibrate this operator, by `NAME`, MNC or MCC-MNC, or all (default the most measured); repeatable")
	borrow("technology", "calibrate these, a `LIST` of lte, nr, wifi, umts and gsm, or all (default lte,nr,wifi)")
	borrow("band", "calibrate these bands, a `LIST` such as b3,n78 or 800,1800 or 2.4GHz")
	borrow("area", "")
	borrow("building", "keep the readings in this `LIST` of buildings")
	borrow("floor", "keep the readings on this `LIST` of floors")
	borrow("decimal", "")
	flags.BoolVar(&c.json, "json", false, "print one JSON object")
	flags.BoolVar(&c.quiet, "quiet", false, "print no notes and no progress; the report has the notes")
	c.config.register(cmd)
	flags.Lookup("out").Usage = "`folder` for the results (default results/calibration)"
	flags.Lookup("seed").Usage = "seed `N` of the held-out blocks and the fit's samples, in place of the config's"
	return cmd
}

func (c *calibrateCommand) run(cmd *cobra.Command, args []string) error {
	files := &c.imports.Files
	if len(args) == 0 && c.config.set == nil && (files.Sites == "" || c.measured == "") {
		return fault.Inputf("say what to calibrate: the cells with --sites FILE, and their measured signals with --measured FILE")
	}
	cfg, err := c.config.load(strings.Join(args, ""))
	if err != nil {
		return err
	}
	if err := checkOneStdin(files.Sites, c.measured, c.predict, files.Radios, files.Buildings, files.Walls); err != nil {
		return err
	}
	job := report.Calibration{
		Config: strings.Join(args, ""), Overrides: c.config.overrides(), Predict: c.predict, Dir: c.config.out, Workers: c.config.cores(),
		Out: cmd.OutOrStdout(), JSON: c.json, Command: commandLine(os.Args[1:]),
		PlanCommand: func(dir, operator string) string { return planCommandLine(cmd, args, dir, operator) },
	}
	if !c.quiet {
		job.Log = cmd.ErrOrStderr()
	}
	// As in a plan, listed sites take the place of drawn ones, and get their tiers.
	for tier := range cfg.Tiers {
		if files.Sites != "" && cfg.Sites.File == "" {
			job.Overrides = append([]string{"tier." + strconv.Quote(tier) + ".layout=none"}, job.Overrides...)
		}
	}
	shorthands := c.shorthands()
	job.Overrides = append(job.Overrides, overridesOf(shorthands)...)
	if err := report.Calibrate(cmd.Context(), job); err != nil {
		return asTyped(err, shorthands)
	}
	return nil
}

// shorthands returns the flags that stand for config keys. The radios are those of the measurements here.
func (c *calibrateCommand) shorthands() []shorthand {
	files := c.imports.Files
	files.Radios = ""
	return append(fileShorthands(files), textShorthands([][3]string{
		{"--measured", "measured.file", c.measured}, {"--radios", "measured.radios", c.imports.Radios}, {"--decimal", "measured.decimal", files.Decimal},
	})...)
}

// planCommandLine returns the command that plans the same network with a calibration.
func planCommandLine(cmd *cobra.Command, args []string, dir, operator string) string {
	line := slices.Concat([]string{"plan"}, args, typedFlags(cmd, "sites", "terrain", "walls", "buildings", "operator", "technology", "band", "area", "decimal", "set"))
	if operator != "" {
		line = append(line, "--operator", operator)
	}
	return commandLine(append(line, "--calibration", dir))
}
