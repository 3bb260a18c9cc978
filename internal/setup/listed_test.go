package setup_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
)

func TestARowsTuningIsNotTakenForItsSettings(t *testing.T) {
	const tierDBm, tierDeg = 46, 8
	for _, c := range []struct {
		columns, row      string
		want              setup.Listed
		powerDBm, tiltDeg float64
	}{
		{"Locked", "Yes", setup.Listed{LocksAll: true}, tierDBm, tierDeg},
		{"Locked", "locked", setup.Listed{LocksAll: true}, tierDBm, tierDeg},
		{"Do not change", "✓", setup.Listed{LocksAll: true}, tierDBm, tierDeg},
		{"locked", "FALSE", setup.Listed{}, tierDBm, tierDeg},
		{"locked", "Azimuth; Tx power and downtilt", setup.Listed{Locks: []string{"tilt", "azimuth", "power"}}, tierDBm, tierDeg},
		{"locked", "channel width", setup.Listed{Locks: []string{"channel", "width"}}, tierDBm, tierDeg},
		{"min_tilt_deg,Max. tilt (°)", "2,12", setup.Listed{MinTiltDeg: new(2.0), MaxTiltDeg: new(12.0)}, tierDBm, tierDeg},
		{"Tilt max,Tilt", "12,4", setup.Listed{MaxTiltDeg: new(12.0)}, tierDBm, 4},
		{"min_azimuth_deg,max_azimuth_deg", "340,20", setup.Listed{MinAzimuthDeg: new(340.0), MaxAzimuthDeg: new(20.0)}, tierDBm, tierDeg},
		{"min_power_dbm,max_power_dbm", "30,47", setup.Listed{MinPowerDBm: new(30.0), MaxPowerDBm: new(47.0)}, tierDBm, tierDeg},
		{"Max power (W),ptx", "10,37", setup.Listed{MaxPowerDBm: new(40.0)}, 37, tierDeg},
		{"Max power", "43", setup.Listed{}, 43, tierDeg},
	} {
		n := testenv.Must(imported(t, "sites.file", "cell,x_m,y_m,azimuth,"+c.columns+"\na,0,0,0,"+c.row+"\n"))
		got, want, cell := testenv.Must(json.Marshal(n.Listed(0))), testenv.Must(json.Marshal(c.want)), n.Inputs.Cells[0]
		if string(got) != string(want) || cell.PowerDBm != c.powerDBm || cell.TiltDeg != c.tiltDeg {
			t.Errorf("%s = %s: got %s, %g dBm and %g°", c.columns, c.row, got, cell.PowerDBm, cell.TiltDeg)
		}
	}
}

func TestUnclearTuningIsRefused(t *testing.T) {
	for list, want := range map[string]string{
		"frozen\n0,0,tlit":                                       `"tlit" is no setting to lock (did you mean "tilt"?)`,
		"asleep\n0,0,nights":                                     "write yes or no",
		"min_tilt_deg,max_tilt_deg\n0,0,10,2":                    "swap them",
		"cell,tier,placed_by,shadowing_key\n0,0,a,macro,list,7z": "not a site's key",
	} {
		if _, err := imported(t, "sites.file", "x_m,y_m,"+list+"\n"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", list, err)
		}
	}
}

func TestAnotherListsPlacedByIsNotHetsims(t *testing.T) {
	n := testenv.Must(imported(t, "sites.file", "Ort,x_m,y_m,Placed by\na,0,0,Acme Ltd\n", "sites.columns.site=Ort"))
	if len(n.Inputs.Cells) != 3 || n.Inputs.Cells[0].Site != "a" {
		t.Errorf("got %+v", n.Inputs.Cells)
	}
}

func TestAnAsleepCellKeepsItsUsersAndSendsNothing(t *testing.T) {
	drop := func(asleep string) *setup.Drop {
		return testenv.Must(testenv.Must(imported(t, "sites.file", "cell,x_m,y_m,asleep\na,0,0,\nb,300,0,"+asleep+"\n")).Drop(t.Context(), 0))
	}
	awake, asleep := drop("no"), drop("yes")
	if !slices.Equal(awake.Users, asleep.Users) || !slices.Contains(awake.Problem.LinkCell, 1) || slices.Contains(asleep.Problem.LinkCell, 1) {
		t.Error("sleep must take away the cell's links, and no user")
	}
}

func TestASettingIsAssumedUnlessARowOrAKeyStatesIt(t *testing.T) {
	n := testenv.Must(imported(t, "sites.file", "site,cell,x_m,y_m,azimuth,tilt,eirp_dbm\ns,a,0,0,10,4,\nt,b,500,0,,,60\nt,c,500,0,,,\n",
		"tier.macro.offset_db=0", "tier.pico.count=1", "tier.pico.power_dbm=24"))
	for cell, want := range []string{"power channel width", "tilt azimuth channel width", "tilt azimuth power channel width", "tilt azimuth channel width offset"} {
		got := slices.DeleteFunc(strings.Fields("tilt azimuth power channel width offset"), func(setting string) bool { return !n.IsAssumed(cell, setting) })
		if strings.Join(got, " ") != want {
			t.Errorf("cell %d: %v are assumed, and not %s", cell, got, want)
		}
	}
}
