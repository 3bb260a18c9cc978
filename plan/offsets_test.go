package plan

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/setup"
)

func TestOffsetsThatFitOnlyTheirDropAreNotRecommended(t *testing.T) {
	// Four like cells stand evenly among even users, so no offset can help on average.
	stream, list := random.Stream(1, 0, "users"), "x_m,y_m\n"
	for range 15 {
		xM, yM := stream.Intn(400), stream.Intn(150)
		list += fmt.Sprintf("%d,%d\n%d,%d\n%d,%d\n%d,%d\n", xM, yM, 800-xM, yM, xM, 300-yM, 800-xM, 300-yM)
	}
	r := run(t, textbook, only("offsets"), "tier.cell.positions_m=[[200,75],[600,75],[200,225],[600,225]]", "tier.cell.shadowing_db=8",
		"area.keep_shadowing=true", "users=[]", "user_list.file="+writeFile(t, "users.csv", list), "plan.fit_drops=1", "plan.judge_drops=20")
	o, zeros := r.Offsets, make([]float64, 4)
	if slices.Equal(o.FittedDB, zeros) {
		t.Fatal("the fit found nothing, so its rejection went untested")
	}
	if o.Recommended || o.Gain.Low > 0 || !slices.Equal(o.DB, zeros) || o.JudgedOn != (HeldOut{OtherShadowing, 20}) {
		t.Errorf("got %+v", o)
	}
}

func TestOffsetsLoseNoUser(t *testing.T) {
	for _, more := range []string{"seed=1", "tier.macro.power_dbm=-15", "tier.pico.max_users=20"} {
		r := run(t, mixed, only("offsets"), "plan.fit_drops=8", "plan.judge_drops=6", more)
		if with := r.Rule(WithOffsets).Evaluation; !r.Offsets.Recommended || !with.Feasible() || with.Outage != r.Rule(Today).Evaluation.Outage {
			t.Errorf("%s: %+v leaves %d users out, with the violations %v", more, r.Offsets, with.Outage, with.Violations)
		}
	}
}

func TestASurveysOffsetsAreJudgedOnPointsThatTheFitNeverSaw(t *testing.T) {
	stream, survey := random.Stream(1, 0, "survey"), "x_m,y_m,near,far\n"
	for i := range 120 {
		survey += fmt.Sprintf("%d,0,%d,%d\n", i, -45-stream.Intn(10), -56-stream.Intn(8))
	}
	cfg := parse(t, "", append(only("offsets"), "survey.file="+writeFile(t, "survey.csv", survey), "users=20", "plan.judge_drops=8")...)
	net := must(setup.Prepare(cfg))(t)
	others := newOtherDrops(cfg, net, must(net.Drop(t.Context(), 0))(t), 0)
	halves := others.splitSurvey()
	fitted := map[int]bool{}
	for i := range 30 {
		for _, row := range must(others.resampleBlurred(t.Context(), halves, fitSeries, i))(t).Rows {
			fitted[row] = true
		}
	}
	for i := range 30 {
		if rows := must(others.resample(t.Context(), halves, judgeSeries, i))(t).Rows; slices.ContainsFunc(rows, func(row int) bool { return fitted[row] }) {
			t.Fatalf("of the judged rows %v, some were fitted to", rows)
		}
	}
	// Everyone crowds the near access point, while the far one is about as fast.
	o := must(runConfig(t.Context(), cfg, Options{}))(t).Offsets
	if !o.Recommended || o.DB[1] <= o.DB[0] || o.Gain.Value < 0.5 || o.JudgedOn != (HeldOut{SurveyPoints, 60}) {
		t.Errorf("got %+v", o)
	}
}

func TestTheCapacityAfterAChangeIsThatOfTheChangedNetwork(t *testing.T) {
	candidate := writeFile(t, "candidates.csv", "site,x_m,y_m\neast,600,150\n")
	r := run(t, textbook, only("capacity"), "candidates.file="+candidate, "candidates.budget=1")
	changed := run(t, textbook, only("capacity"), "tier.cell.positions_m=[[200,150],[600,150]]")
	if got, want := r.Sites.Outlook, changed.Capacity.Outlook; got == nil || *got != want || want == r.Capacity.Outlook {
		t.Errorf("got %+v with the site built, want %+v", got, want)
	}

	// The quiet cell has a band of its own, and a load is then its users' demand over their rates.
	r = run(t, textbook+"[tier.quiet]\npositions_m=[[200,150]]\npower_dbm=29\nfrequency_ghz=3\nbandwidth_mhz=10\n"+
		"model=\"power-law\"\nexponent=3.5\nloss_at_1m_db=40\n", only("capacity", "offsets"), "demand.target_share=1", "plan.judge_drops=8", "today.balance=false", "today.rule=strongest")
	var loads [2]float64
	for user, cell := range r.Rule(WithOffsets).Assignment {
		loads[cell] += offeredMbps / r.Network.Problem.RateMbps[r.Network.Problem.FindLink(user, cell)]
	}
	if got, want := r.Offsets.Outlook, 1/max(loads[0], loads[1]); got == nil || !near(got.Headroom, want, 2e-3) || want < 1.05*r.Capacity.Headroom {
		t.Errorf("got %+v with the offsets, want a headroom of %g, up from %g", got, want, r.Capacity.Headroom)
	}
}

func TestACellThatSleepsKeepsItsOffset(t *testing.T) {
	list := "cell,tier,technology,x_m,y_m,azimuth,offset_db,asleep\nbig,macro,lte,0,0,omni,0,\n" +
		"awake,pico,lte,150,0,omni,-9,\nasleep,pico,lte,-150,0,omni,-9,yes\nap,wifi,wifi,0,100,omni,,\ndark,wifi,wifi,0,-100,omni,,yes\n"
	o := run(t, "", only("offsets"), "sites.file="+writeFile(t, "sites.csv", list), "filter.area=0,0,250m", "users=60", "plan.fit_drops=4", "plan.judge_drops=8", "plan.delivered=false").Offsets
	if !o.Recommended || o.DB[1] == -9 || o.DB[2] != -9 || math.IsNaN(o.WiFiThresholdDBm[3]) || !math.IsNaN(o.WiFiThresholdDBm[4]) {
		t.Errorf("got %+v", o)
	}
}
