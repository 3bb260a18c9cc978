package plan

import (
	"slices"
	"testing"
)

func TestATuningTakesNoUsersSeat(t *testing.T) {
	// The slow cell's users would gain by its sleep, but the fast one has no seats for them all.
	list := "cell,x_m,y_m,azimuth,frequency_mhz,bandwidth_mhz,max_users\nslow,0,0,omni,800,0.2,\nfast,0,0,omni,3500,100,9\n"
	r := tuneKeys(t, "", "sites.file="+writeFile(t, "sites.csv", list), "filter.area=0,0,100m", "users=10", "today.rule=strongest",
		"tune.goal=throughput", "tune.change=sleep")
	if r.Verdict == MakeChanges {
		t.Errorf("it advises %+v", r.Changes)
	}
}

func TestUsersOutOfAllReachHideNoRandomness(t *testing.T) {
	r := tuneKeys(t, "", "sites.file="+writeFile(t, "sites.csv", "cell,x_m,y_m,azimuth\none,0,0,90\n"), "user_list.file="+writeFile(t, "users.csv", "x_m,y_m\n-40000,0\n"),
		"tune.goal=coverage", "tune.change=power,channel", "tune.max_changes=0")
	if r.Today.Linked > 0 || r.JudgedOn.Kind == PlannedUsers || !slices.Equal(r.Terms.Fixed, []string{channelSetting}) {
		t.Errorf("%v have a link, on %+v, and %q are fixed", r.Today.Linked, r.JudgedOn, r.Terms.Fixed)
	}
}
