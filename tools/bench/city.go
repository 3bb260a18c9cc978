package main

import (
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/hetsim/hetsim/internal/vec"
)

func init() {
	suites["city"] = suite{
		method: "`configs/city.toml`: a million users and 3,000 cells, as whole processes on all cores. The tenth has 100,000 users and 300 cells " +
			"on a tenth of the ground, and is the median of 3. Without the far sum means `radio.far_share = 0`, which computes every cell for every user.",
		run: benchCity,
	}
}

// tenthOfCity has 111 macro sectors, 87 picos and 102 access points.
var tenthOfCity = []string{"area.rings=3", "area.spacing_m=428", "hotspots.count=87", "tier.wifi.count=102"}

func benchCity(b *bench) error {
	users := b.size(1_000_000, 5000)
	wholeKeys := []string{"users=" + strconv.Itoa(users)}
	whole, row, err := timeStudy(b, 1, nil, "city", wholeKeys...)
	if err != nil {
		return err
	}
	gap, err := strconv.ParseFloat(row["gap"], 64)
	if err != nil {
		return fmt.Errorf("%s proved no gap: %w", row["method"], err)
	}
	tenthKeys := append([]string{"users=" + strconv.Itoa(users/10)}, tenthOfCity...)
	tenth, _, err := timeStudy(b, 3, nil, "city", tenthKeys...)
	if err != nil {
		return err
	}
	b.row("`hetsim run city`", fmt.Sprintf("%v, gap %.2f%%", whole, 100*gap), "")
	b.row("its time over that of a tenth", fmt.Sprintf("%.1f times", whole.wall.Seconds()/tenth.wall.Seconds()), "a tenth: "+tenth.String())

	if b.quick {
		wholeKeys = append(wholeKeys, append(tenthOfCity, "plan.effort=0.01")...)
	}
	planned, err := timeCommand(b, 1, filepath.Join(b.dir, "timed-plan"), []string{b.hetsim, "plan", "city"}, wholeKeys)
	if err != nil {
		return err
	}
	b.row("`hetsim plan city`, with every analysis and file", planned.String(), "")

	return benchFarSum(b, users, tenthKeys)
}

func benchFarSum(b *bench, users int, tenthKeys []string) error {
	whole, err := timeDrop(vec.Fastest(), 1, "city", "users="+strconv.Itoa(users))
	if err != nil {
		return err
	}
	tenth, err := timeDrop(vec.Fastest(), b.size(3, 1), "city", tenthKeys...)
	if err != nil {
		return err
	}
	b.row("positions to rates on one core", fmt.Sprintf("%.2f s", whole.Seconds()), fmt.Sprintf("a tenth: %.2f s", tenth.Seconds()))

	some := "users=" + strconv.Itoa(b.size(50_000, 500))
	indexed, err := timeDrop(vec.Fastest(), 1, "city", some)
	if err != nil {
		return err
	}
	full, err := timeDrop(vec.Fastest(), 1, "city", some, "radio.far_share=0")
	if err != nil {
		return err
	}
	b.row("the same for a twentieth of the users", fmt.Sprintf("%.2f s", indexed.Seconds()), fmt.Sprintf("without the far sum: %.2f s", full.Seconds()))
	return nil
}
