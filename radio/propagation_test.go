package radio_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/drops"
	"github.com/hetsim/hetsim/internal/vec"
	"github.com/hetsim/hetsim/scenario"
)

// formulaDBm works one link out with the scalar formulas, in float64.
func formulaDBm(d *setup.Drop, cell *scenario.Cell, user scenario.User, inSight bool) float64 {
	site, antenna := cell.Point, testenv.Must(channel.NewAntenna(cell.Antenna))
	for _, shift := range d.Shifts {
		if other := cell.Plus(shift); other.Distance(user.Point) < site.Distance(user.Point) {
			site = other
		}
	}
	if antenna.Elements = d.Deployment.Options().Tiers[cell.Tier].Elements; antenna.Elements > 1 {
		antenna.SteerDeg = cell.TiltDeg
	} else {
		antenna.TiltDeg = cell.TiltDeg
	}
	link := channel.Link{FrequencyGHz: cell.FrequencyGHz, GroundM: site.Distance(user.Point), SiteHeightM: cell.HeightM, UserHeightM: float64(user.HeightM), InSight: inSight}
	bearing := math.Atan2(user.X-site.X, user.Y-site.Y) * 180 / math.Pi
	depression := math.Atan2(link.SiteHeightM-link.UserHeightM, link.GroundM) * 180 / math.Pi
	return cell.PowerDBm + cell.GainDBi + antenna.GainDB(bearing-cell.AzimuthDeg, depression) - testenv.Must(modelOf(d, cell).LossDB(link))
}

func TestEngineFollowsTheFormulas(t *testing.T) {
	const text = "users = 60\n[area]\nrings = 1\n[tier.macro]\nshadowing_db = 0\nuser_clearance_m = 0\n"
	for i, model := range channel.ModelNames() {
		for state, inSight := range map[string]bool{"always": true, "never": false} {
			antenna := []string{"omni", "sector", "38.901"}[i%3]
			n := drops.Written(text, nil, "tier.macro.model="+model, "tier.macro.line_of_sight="+state, "tier.macro.antenna="+antenna,
				fmt.Sprint("area.spacing_m=", map[bool]int{true: 3000, false: 30}[i < 7]), fmt.Sprint("tier.macro.elements=", 1+i%2))
			d := drops.First(t, n)
			for user, row := range drops.ReceivedDBm(t, d.Result) {
				for cell, dBm := range row {
					testenv.Near(t, model+" "+antenna, dBm, formulaDBm(d, &d.Cells[cell], d.Users[user], inSight), 0.002)
				}
			}
		}
	}
}

func TestVectorPathAgreesWithThePortableOne(t *testing.T) {
	if vec.Vector() == nil {
		t.Skip("this CPU has no vector kernels")
	}
	const text = `users = 300
[area]
rings = 1
[population]
indoor_share = 0.5
max_storeys = 8
[tier.macro]
shadowing_db = 7
`
	// Every tail of a vector's eight lanes, in a short block, a full one and a second.
	var lengths []int
	for tail := 1; tail <= 8; tail++ {
		lengths = append(lengths, tail, 8+tail, vec.BlockSize-8+tail, vec.BlockSize+tail)
	}
	for i, model := range channel.ModelNames()[:testenv.Cases(len(channel.ModelNames()))] {
		n := drops.Written(text, nil, "tier.macro.model="+model, "tier.macro.rate=shannon", fmt.Sprint("tier.macro.elements=", 1+9*(i%2)),
			"tier.macro.fading="+[]string{"none", "rayleigh", "rician"}[i%3])
		all := drops.First(t, n)
		for _, length := range lengths {
			var both [2]*setup.Drop
			var received [2][]float64
			for path, kernels := range []*vec.Kernels{vec.Portable(), vec.Vector()} {
				restore := vec.Use(kernels)
				both[path] = testenv.Must(all.WithUsers(t.Context(), all.Users[:length]))
				received[path] = slices.Concat(drops.ReceivedDBm(t, both[path].Result)...)
				restore()
			}
			for link, dBm := range received[0] {
				testenv.Near(t, model, received[1][link], dBm, 0.001)
			}
			for link, sinrDB := range both[0].SINRdB {
				testenv.Near(t, model, float64(both[1].SINRdB[link]), float64(sinrDB), 0.001)
				testenv.Near(t, model, both[1].Problem.RateMbps[link]/both[0].Problem.RateMbps[link], 1, 2e-4)
			}
		}
	}
}

// The paper's channel: h·d³ must be Rayleigh with unit variance, and r must be Shannon's rate.
func TestPaperChannelFollowsItsDistribution(t *testing.T) {
	n, scale := drops.Shipped("paper", "users=20"), 1/math.Sqrt(2-math.Pi/2)
	var gains, radii []float64
	for drop := range 500 {
		d := testenv.Must(n.Drop(t.Context(), drop))
		for i, user := range d.Users {
			radii = append(radii, user.Distance(scenario.Point{}))
			for link, end := d.Problem.Links(i); link < end; link++ {
				snr := math.Exp2(d.Problem.RateMbps[link]/0.18) - 1
				distance := max(user.Distance(d.Cells[d.Problem.LinkCell[link]].Point), 1)
				gains = append(gains, snr*math.Pow(10, -17.4)*180e3/100*distance*distance*distance)
			}
		}
	}
	if len(gains) != 500*20*2 {
		t.Fatalf("%d links", len(gains))
	}
	checkDistribution(t, "gain", gains, func(x float64) float64 { return 1 - math.Exp(-x*x/(2*scale*scale)) })
	checkDistribution(t, "radius", radii, func(r float64) float64 { return r * r / 2500 })
	testenv.Near(t, "variance", stat.Variance(gains, nil), 1, 0.04)
}

func TestRayleighGainIsExponential(t *testing.T) {
	const text = "users = 20000\narea.radius_m = 500" + drops.OneSite
	steady, faded := drops.ReceivedDBm(t, drops.First(t, drops.Written(text, nil)).Result), drops.ReceivedDBm(t, drops.First(t, drops.Written(text, nil, "tier.macro.fading=rayleigh")).Result)
	gains := make([]float64, len(steady))
	for user := range gains {
		gains[user] = channel.Linear(faded[user][0] - steady[user][0])
	}
	checkDistribution(t, "gain", gains, func(x float64) float64 { return 1 - math.Exp(-x) })
}

// checkDistribution is Kolmogorov's test at 0.1%.
func checkDistribution(t *testing.T, name string, sample []float64, cdf func(float64) float64) {
	t.Helper()
	var worst float64
	for i, x := range slices.Sorted(slices.Values(sample)) {
		worst = max(worst, math.Abs(cdf(x)-(float64(i)+0.5)/float64(len(sample))))
	}
	testenv.Near(t, name, worst, 0, 1.95/math.Sqrt(float64(len(sample))))
}

// overDrops returns the signal from the first cell, user by user, in many drops.
func overDrops(t *testing.T, n *setup.Network, count int) [][]float64 {
	samples := make([][]float64, len(n.Inputs.Users))
	for drop := range count {
		for user, row := range drops.ReceivedDBm(t, testenv.Must(n.Drop(t.Context(), drop)).Result) {
			samples[user] = append(samples[user], row[0])
		}
	}
	return samples
}

func TestShadowingIsNormalAndCorrelatedInSpace(t *testing.T) {
	users := []scenario.Point{drops.XY(300, 0), drops.XY(300, 0), drops.XY(300, 10), drops.XY(330, 40), drops.XY(300, -150)}
	n := drops.Written(drops.OneSite, users, "tier.macro.line_of_sight=never", "tier.macro.shadowing_db=6")
	samples, d := overDrops(t, n, 4000), drops.First(t, n)
	median := formulaDBm(d, &d.Cells[0], d.Users[0], false)
	checkDistribution(t, "shadowing", samples[0], func(x float64) float64 { return math.Erfc((median-x)/6/math.Sqrt2) / 2 })
	for user, at := range users {
		testenv.Near(t, at, stat.Correlation(samples[0], samples[user], nil), math.Exp(-at.Distance(users[0])/50), 0.04)
	}
	apart := overDrops(t, drops.Written(drops.OneSite, users, "tier.macro.shadowing_db=6", "radio.correlated=false"), 2000)
	testenv.Near(t, "uncorrelated", stat.Correlation(apart[0], apart[2], nil), 0, 0.07)
}

func TestShadowingIsSharedBySectorsAndCorrelatedBetweenSites(t *testing.T) {
	for model, want := range map[string]float64{"uma": 0, "36.814-macro": 0.5} {
		text := "[tier.macro]\npositions_m = [[0, 0], [500, 0]]\nline_of_sight = 'never'\nmodel = '" + model + "'"
		n := drops.Written(text, []scenario.Point{drops.XY(200, 50)})
		var first, sector, other []float64
		for drop := range 2000 {
			row := drops.ReceivedDBm(t, testenv.Must(n.Drop(t.Context(), drop)).Result)[0]
			first, sector, other = append(first, row[0]), append(sector, row[1]), append(other, row[3])
		}
		testenv.Near(t, model, stat.Correlation(first, sector, nil), 1, 1e-6)
		testenv.Near(t, model, stat.Correlation(first, other, nil), want, 0.07)
	}
}

func TestEachStateHasItsOwnSigma(t *testing.T) {
	for _, c := range []struct {
		model, state string
		metres       float64
		isIndoors    bool
		want         float64
	}{
		{"uma", "always", 300, false, 4}, {"uma", "never", 300, false, 6}, {"umi", "never", 300, false, 7.82},
		{"rma", "always", 300, false, 4}, {"rma", "always", 4000, false, 6}, {"inh", "never", 30, true, 8.03},
		// Indoors, the way in adds σ = 4.4 dB, and half a dB a metre of a depth with the variance 625/18.
		{"uma", "always", 300, true, math.Sqrt(49 + 4.4*4.4 + 625.0/72)},
	} {
		text := fmt.Sprintf("[population]\nhigh_loss_share = 0\n[tier.macro]\npositions_m = [[0, 0]]\nmodel = %q\nline_of_sight = %q", c.model, c.state)
		n := drops.Written(text, []scenario.Point{drops.XY(c.metres, 0)})
		n.Inputs.Users[0].Indoors = &c.isIndoors
		testenv.Near(t, c, stat.StdDev(overDrops(t, n, 2000)[0], nil), c.want, 0.05*c.want)
	}
}

func TestShareInSightMatchesTheProbability(t *testing.T) {
	const count = 4000
	for _, c := range []struct {
		model                 string
		metres, heightM, want float64
	}{
		{"uma", 100, 1.5, 0.347671}, {"uma", 18, 1.5, 1}, {"uma", 200, 22.5, 0.1280 * 3.4408}, {"umi", 50, 1.5, 0.519585},
		{"rma", 1000, 1.5, 0.371577}, {"inh", 10, 1.5, 0.287424}, {"inh-open", 100, 1.5, 0.424394},
	} {
		n := drops.Written(drops.OneSite, []scenario.Point{drops.XY(0, c.metres)}, "tier.macro.model="+c.model, fmt.Sprint("population.height_m=", c.heightM))
		d := drops.First(t, n)
		blocked, share := formulaDBm(d, &d.Cells[0], d.Users[0], false), 0.0
		for _, dBm := range overDrops(t, n, count)[0] {
			if dBm > blocked+0.01 {
				share += 1.0 / count
			}
		}
		testenv.Near(t, c, share, c.want, 0.025)
	}
}

func TestIndoorUsers(t *testing.T) {
	n := drops.Written("users = 20000\n"+drops.OneSite, nil, "population.indoor_share=0.8", "population.high_loss_share=0",
		"population.min_storeys=4", "population.max_storeys=8", "tier.macro.model=umi", "tier.macro.line_of_sight=never", "tier.macro.frequency_ghz=3.5")
	d := drops.First(t, n)
	var depthsM, heightsM []float64
	for i, row := range drops.ReceivedDBm(t, d.Result) {
		if user := d.Users[i]; user.Indoors {
			// What is left after the wall is half a dB a metre, and noise of mean 0.
			depthsM = append(depthsM, 2*(formulaDBm(d, &d.Cells[0], user, false)-row[0]-12.70))
			heightsM = append(heightsM, float64(user.HeightM))
		}
	}
	testenv.Near(t, "share indoors", float64(len(depthsM))/20000, 0.8, 0.01)
	testenv.Near(t, "mean distance indoors", stat.Mean(depthsM, nil), 8.33, 0.25)
	testenv.Near(t, "mean height", stat.Mean(heightsM, nil), 1.5+3*2.5, 0.15)
}

func TestWallsAndFloors(t *testing.T) {
	const text = `
[area]
width_m = 30
room_width_m = 10
walls_m = [[0, 8, 10, 8]]
floor_height_m = 1.5 # puts a user upstairs level with the access point
[tier.wifi]
positions_m = [[5, 5]]
height_m = 1.5
model = "tgax-residential"
shadowing_db = 0
`
	n := drops.Written(text, []scenario.Point{drops.XY(25, 5), drops.XY(5, 25), drops.XY(25, 5), drops.XY(5, -15)})
	n.Inputs.Users[2].Floor, n.Inputs.Users[2].HeightM = new(1), new(1.5)
	for user, lossDB := range []float64{91.48, 86.48, 109.78, 81.48} {
		testenv.Near(t, user, drops.ReceivedDBm(t, drops.First(t, n).Result)[user][0], 20-lossDB, 0.01)
	}
}

func TestSectorsFaceTheirNeighbours(t *testing.T) {
	users := []scenario.Point{drops.XY(173, 100), drops.XY(0, -200), drops.XY(-173, 100)}
	d := drops.First(t, drops.Written("[tier.macro]\nshadowing_db = 0\nline_of_sight = 'never'", users))
	for user, row := range drops.ReceivedDBm(t, d.Result) {
		testenv.Near(t, "the sector's lead over the next", row[user]-row[(user+1)%3], 25-0.2, 0.3)
		if neighbour := drops.XY(users[user].X*2.5, users[user].Y*2.5); !slices.ContainsFunc(d.Cells, func(c scenario.Cell) bool { return c.Distance(neighbour) < 1 }) {
			t.Errorf("no site at %v", neighbour)
		}
	}
}

func TestWallsAreCountedAsOneByOne(t *testing.T) {
	draws, walls := random.Stream(1, 0, "walls"), "[0, 20, 120, 20], [60, 20, 60, 50]"
	for range 40 {
		walls += fmt.Sprintf(", [%d, %d, %d, %d]", draws.Intn(120), draws.Intn(50), draws.Intn(120), draws.Intn(50))
	}
	// Whole metres put many users on a wall, or in line with its end.
	users := make([]scenario.Point, 300)
	for i := range users {
		users[i] = drops.XY(float64(draws.Intn(120)), float64(draws.Intn(50)))
	}
	n := drops.Written("[area]\nwidth_m = 120\ndepth_m = 50\nroom_depth_m = 7\n[tier.wifi]\npositions_m = [[30, 20], [77, 41]]\nshadowing_db = 0",
		users, "area.walls_m=["+walls+"]", "tier.wifi.wall_loss_db=2")
	d := drops.First(t, n)
	for user, row := range drops.ReceivedDBm(t, d.Result) {
		for i, dBm := range row {
			cell := &d.Cells[i]
			testenv.Near(t, users[user], formulaDBm(d, cell, d.Users[user], true)-dBm, 2*float64(d.WallsBetween(cell.Point, users[user])), 0.001)
		}
	}
}

func TestColumnFollowsItsFormula(t *testing.T) {
	for _, elements := range []int{2, 10, 64, 256} {
		for _, tiltDeg := range []int{-90, 0, 12, 90} {
			n := drops.Written("users = 200\narea.radius_m = 100"+drops.OneSite, nil, "tier.macro.line_of_sight=never", "tier.macro.user_clearance_m=0",
				fmt.Sprint("tier.macro.elements=", elements), fmt.Sprint("tier.macro.tilt_deg=", tiltDeg))
			d := drops.First(t, n)
			for user, row := range drops.ReceivedDBm(t, d.Result) {
				// The depth of a null is lost in rounding, so amplitudes are compared with the peak's.
				want, bare := formulaDBm(d, &d.Cells[0], d.Users[user], false), d.Users[user].Distance(scenario.Point{})
				link := channel.Link{FrequencyGHz: 2, GroundM: bare, SiteHeightM: 25, UserHeightM: 1.5}
				peak := channel.Decibels(float64(elements)) - testenv.Must(modelOf(d, &d.Cells[0]).LossDB(link))
				testenv.Near(t, [2]int{elements, tiltDeg}, channel.Linear((row[0]-peak)/2), channel.Linear((want-peak)/2), 2e-5*float64(elements))
			}
		}
	}
}
