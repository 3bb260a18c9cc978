package imports_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/internal/testenv"
)

// The expected figures in this file are those of ../shared/field/README.md.

func field(t *testing.T, key, name string) string {
	t.Helper()
	return key + "=" + testenv.Shared(t, "field", name)
}

// checkExtent holds the transmitters' least and greatest latitude and longitude to want.
func checkExtent(t *testing.T, data *imports.Data, want [4]float64) {
	t.Helper()
	var lats, lons []float64
	for _, site := range data.Transmitters {
		lat, lon := data.Projection.LatLon(site.Point)
		lats, lons = append(lats, lat), append(lons, lon)
	}
	for i, got := range []float64{slices.Min(lats), slices.Max(lats), slices.Min(lons), slices.Max(lons)} {
		testenv.Near(t, "an end of the extent", got, want[i], 1e-6)
	}
}

func TestMelbourne(t *testing.T) {
	data := load(t, nil, field(t, "sites.file", "sites-melbourne-optus.csv"), field(t, "user_list.file", "users-melbourne-generated.csv"))
	within100, farthestM := 0, 0.0
	for _, user := range data.Places {
		nearestM := math.Inf(1)
		for _, site := range data.Transmitters {
			nearestM = min(nearestM, site.Distance(user.Point))
		}
		if farthestM = max(farthestM, nearestM); nearestM <= 100 {
			within100++
		}
	}
	if len(data.Transmitters) != 125 || len(data.Places) != 816 || within100 != 683 {
		t.Errorf("%d sites and %d users, %d within 100 m", len(data.Transmitters), len(data.Places), within100)
	}
	testenv.Near(t, "the farthest user", farthestM, 184.6, 0.05)
	testenv.Near(t, "the first two sites' distance", data.Transmitters[0].Distance(data.Transmitters[1].Point), 1950.1, 0.05)
	checkExtent(t, data, [4]float64{-37.82091, -37.809041, 144.952075, 144.97476})
}

func TestNormandy(t *testing.T) {
	file := field(t, "sites.file", "sites-arcep-normandie.csv")
	data := load(t, nil, file, "filter.technology=all")
	sites := slices.CompactFunc(slices.Clone(data.Transmitters), func(a, b imports.Transmitter) bool { return a.Site == b.Site })
	if nr := load(t, nil, file, "filter.technology=5g"); len(sites) != 1456 || len(nr.Transmitters) != 357 {
		t.Errorf("%d sites, %d with 5G", len(sites), len(nr.Transmitters))
	}
	testenv.Near(t, "the first two sites' distance", sites[0].Distance(sites[1].Point), 118916.6, 2)
	checkExtent(t, data, [4]float64{48.2225, 50.06305, -1.88194, 1.77695})
}

func TestTartu(t *testing.T) {
	file := field(t, "sites.file", "sites-tartu.geojson")
	data := load(t, nil, file)
	for _, want := range []string{"of 1,995 cells", "the largest", "UMTS (964), LTE (669), GSM (362)", "--operator"} {
		if !strings.Contains(data.Notes[0], want) {
			t.Errorf("the first note lacks %q: %s", want, data.Notes[0])
		}
	}
	says(t, data, "read 1,995 of 1,996 features", "means unknown", "eNodeBs", "positions are estimates")
	if slices.ContainsFunc(data.Transmitters, func(site imports.Transmitter) bool { return site.Emission != data.Transmitters[0].Emission }) {
		t.Error("more than one operator's LTE is planned")
	}
	umts := load(t, nil, file, "filter.technology=umts", "filter.operator=all")
	testenv.Near(t, "the first two cells' distance", umts.Transmitters[0].Distance(umts.Transmitters[1].Point), 487.6, 0.05)

	points := load(t, nil, field(t, "user_list.file", "sites-tartu.geojson")).Places
	distinct := map[[2]float64]bool{}
	for _, point := range points {
		distinct[[2]float64{point.X, point.Y}] = true
	}
	if len(points) != 1996 || len(distinct) != 1838 {
		t.Errorf("%d points, %d distinct", len(points), len(distinct))
	}
}

func TestOpenCellIDAcrossAContinent(t *testing.T) {
	file := field(t, "sites.file", "sites-opencellid-313.csv")
	data := load(t, nil, file)
	says(t, data, "6,710 rows of OpenCellID's export", "268435455 in column 5 (1 row)", "NR (5,883), LTE (667), UMTS (159)", "too far for one flat map")
	for _, site := range data.Transmitters {
		testenv.Near(t, "a site's distance from the centre", math.Hypot(site.X, site.Y), 0, 27_000)
	}
	_, area, _ := strings.Cut(data.Notes[1], "as --area ")
	if again := load(t, nil, file, "filter.area="+strings.Fields(area)[0]); describe(again) != describe(data) {
		t.Errorf("the stated cut %s gives other cells", area)
	}

	// The first two rows are far apart, so each needs a map of its own.
	var ends [][2]float64
	for _, area := range []string{"32.8843,-97.4368,1m", "43.4707,-71.4229,1m"} {
		cut := load(t, nil, file, "filter.area="+area)
		lat, lon := cut.Projection.LatLon(cut.Transmitters[0].Point)
		ends = append(ends, [2]float64{lat, lon})
	}
	testenv.Near(t, "the first two cells' distance", haversineM(ends[0][0], ends[0][1], ends[1][0], ends[1][1]), 2545552.1, 0.05)
}

func TestUJIIndoorLoc(t *testing.T) {
	data := load(t, nil, field(t, "survey.file", "wifi-ujiindoorloc-validation.csv"))
	var all []float64
	uncovered := 0
	for _, heard := range data.Readings {
		for _, r := range heard {
			all = append(all, r.DBm)
		}
		if !slices.ContainsFunc(heard, func(r channel.Reading) bool { return r.DBm >= -82 }) {
			uncovered++
		}
	}
	got := []float64{float64(len(data.Places)), float64(len(data.Transmitters)), float64(len(all)), slices.Min(all), slices.Max(all), float64(uncovered)}
	if want := []float64{1111, 367, 18304, -102, -34, 10}; !slices.Equal(got, want) || data.Projection != nil || data.NoPositions {
		t.Errorf("got %v, want %v, in metres", got, want)
	}
	says(t, data, "162 of 367 BSSIDs have a likely twin", `took 100 for "not heard"`)
}

func TestUCILocalization(t *testing.T) {
	file := field(t, "survey.file", "wifi-uci-localization.txt")
	data := load(t, nil, file)
	usable, ties := 0, 0
	for _, heard := range data.Readings {
		var levels []float64
		for _, r := range heard {
			if levels = append(levels, r.DBm); r.DBm >= -82 {
				usable++
			}
		}
		if slices.Sort(levels); levels[len(levels)-1] == levels[len(levels)-2] {
			ties++
		}
	}
	room := load(t, nil, file, "survey.columns.building=8", "filter.building=3")
	got := []int{len(data.Places), len(data.Transmitters), usable, ties, len(room.Places)}
	if want := []int{2000, 7, 12074, 209, 500}; !slices.Equal(got, want) || !data.NoPositions {
		t.Errorf("got %v, want %v, without positions", got, want)
	}
}
