package imports_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/internal/testenv/property"
	"github.com/hetsim/hetsim/internal/testenv/tally"
)

// A reader returns how many rows of a file it kept, and its notes.
type reader func(t *rapid.T, path string) (int, []string)

func loading(key string, kept func(*imports.Data) int, overrides ...string) reader {
	return func(t *rapid.T, path string) (int, []string) {
		cfg, err := config.Load("", append(slices.Clip(overrides), key+"="+path)...)
		if err != nil {
			t.Fatal(err)
		}
		data, err := imports.Load(cfg)
		if err != nil {
			t.Fatal(err)
		}
		return kept(data), data.Notes
	}
}

func readingCandidates(t *rapid.T, path string) (int, []string) {
	cfg, _ := config.Load("")
	candidates, notes, err := imports.ReadCandidates(cfg, config.Path(path), nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	return len(candidates), notes
}

func transmitters(data *imports.Data) int { return len(data.Transmitters) }
func places(data *imports.Data) int       { return len(data.Places) }

// heardPlaces counts the rows of a log in which each has a place of its own.
func heardPlaces(data *imports.Data) int {
	return len(slices.DeleteFunc(data.Readings, func(readings []channel.Reading) bool { return len(readings) == 0 }))
}

func checkRows(t *testing.T, name string, read reader, draw func(*rapid.T) tally.File) {
	t.Helper()
	t.Run(name, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "list.csv")
		property.Check(t, func(t *rapid.T) {
			f := draw(t)
			if err := os.WriteFile(path, []byte(f.Text), 0o666); err != nil {
				t.Fatal(err)
			}
			kept, notes := read(t, path)
			f.Check(t, kept, notes)
		})
	})
}

func TestATablesRowsReadAndSkippedAddUp(t *testing.T) {
	row := tally.Row
	// The survey has a column for every BSSID that a table of radios may list, and the table renames those it has.
	survey, header := filepath.Join(t.TempDir(), "survey.csv"), "b1"
	for _, n := range strings.Fields("2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25") {
		header += ",b" + n
	}
	if err := os.WriteFile(survey, []byte(header+"\n-60"+strings.Repeat(",-60", 24)+"\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	radios := func(data *imports.Data) int {
		return len(slices.DeleteFunc(data.Transmitters, func(t imports.Transmitter) bool { return t.Name[0] != 'r' }))
	}
	for _, c := range []struct {
		name   string
		read   reader
		header string
		kinds  []tally.Kind
	}{
		{"sites", loading("sites.file", transmitters), "site,x,y,status,azimuth", []tally.Kind{
			row("s@,@00,0,on air,", ""), row("#@,@00,0,,2147483647", ""), row("s@,,,active,", "there is no position"), row("s@,2147483647,0,,", "there is no position"),
			row(",,,,120", "a sector has no position"), row("s@,@00,0,Planned,", `"Planned"`), row("s@,,,closed,", `"closed"`),
		}},
		{"OpenCellID", loading("sites.file", transmitters), "radio,mcc,net,cell,lon,lat,samples", []tally.Kind{
			row("LTE,262,1,@000,8.6,50.1,4", ""), row("NR,262,1,@000000,8.6,50.1,4", ""), row("LTE,262,1,268435455,8.6,50.1,4", "means unknown"),
			row("NR,262,1,0,8.6,50.1,4", "means unknown"), row("LTE,262,1,@000,8.6,50.1,4,x", "damaged"),
		}},
		{"candidates", readingCandidates, "name,x_m,y_m,cost,status", []tally.Kind{
			row("c@,@,0,$@,", ""), row("c@,@,0,$5,proposed", ""), row("c@,,,$5,", "no position"), row("c@,@,0,$5,Rejected", "Rejected"),
		}},
		{"users", loading("user_list.file", places, "filter.floor=1"), "user,x_m,y_m,floor,active", []tally.Kind{
			row("u@,@,0,1,yes", ""), row("u@,@,0,2,yes", "another building or floor"), row("u@,NA,NA,1,", "no position"), row("u@,@,0,1,no", `"active"`),
		}},
		{"wide survey", loading("survey.file", places), "time,lat,lon,ap1,ap2", []tally.Kind{
			row("@,50.@,8.6,-60,-70", ""), row("@,50.@,8.6,100,-1", ""), row("@,,,-60,-70", "no position"), row("@,0,0,-60,-70", "no fix"), row("@,50.@,8.6,-60,-70,-80", "damaged"),
		}},
		{"long survey", loading("survey.file", heardPlaces), "place,bssid,rssi", []tally.Kind{
			row("p@,a,-60", ""), row("p@,a,100", "no signal"), row("p@,,-60", "transmitter is unknown"), row("p@,,", "nothing is heard"),
		}},
		{"phone's log", loading("survey.file", heardPlaces), "time,mcc,mnc,eci,pci,earfcn,rsrp", []tally.Kind{
			row("@,262,1,25600001,11,1300,-90", ""), row("@,,,,12,1300,-90", ""), row("@,2147483647,2147483647,2147483647,12,1300,-99", ""),
			row("@,262,1,0,2147483647,1300,-90", "transmitter is unknown"), row("@,262,1,25600001,11,1300,2147483647", "signal is unknown"), row("@,262,1,25600001,11,1300,weak", "damaged"),
		}},
		{"neighbours in a row", loading("survey.file", heardPlaces), "Timestamp,Node,CellID,PSC,ARFCN,Level,NCellid1,NCell1,NRxLev1", []tally.Kind{
			row("@,100,1,11,1300,-90,0,12,-95", ""), row("@,100,1,11,1300,-90,,,", ""), row("@,0,0,-1,1300,-90,0,12,-95", ""), row("@,100,1,11,1300,-200,0,12,-200", "no signal"),
		}},
		{"WiGLE", loading("survey.file", heardPlaces), "MAC,SSID,AuthMode,FirstSeen,Channel,RSSI,CurrentLatitude,CurrentLongitude,Type", []tally.Kind{
			row("02:00:00:00:00:01,a,[ESS],@,6,-60,50.@1,8.6,WIFI", ""), row("26201_1_25600001,Blue,LTE,@,1300,-99,50.@1,8.6,LTE", ""), row(`02:00:00:00:00:02,"a,[ESS],@,6,-60,50.@1,8.6,WIFI`, ""),
			row("02:00:00:00:00:03,tag,Misc,@,0,-50,50.@1,8.6,BLE", "Bluetooth"), row("02:00:00:00:00:04,a,b,[ESS],@,6,-60,50.@1,8.6,WIFI", "damaged"),
			row("26201_1_2147483647,Blue,LTE,@,1300,-99,50.@1,8.6,LTE", "transmitter is unknown"),
		}},
		{"radios", loading("survey.radios", radios, "survey.file="+survey), "bssid,radio,channel", []tally.Kind{row("b@,r@,6", ""), row("B@,r@,-1", "")}},
	} {
		checkRows(t, c.name, c.read, func(t *rapid.T) tally.File { return tally.DrawTable(t, c.header, c.kinds...) })
	}
}

func TestFeaturesReadAndSkippedAddUp(t *testing.T) {
	const (
		point   = `{"type":"Point","coordinates":[@000,0]}`
		polygon = `{"type":"Polygon","coordinates":[[[@000,0],[@500,0],[@000,500]]]}`
		line    = `{"type":"LineString","coordinates":[[0,0],[1,1]]}`
	)
	collection := func(geometry string) string { return `{"type":"GeometryCollection","geometries":[` + geometry + `]}` }
	features := func(reads []string, why string, skips ...string) func(*rapid.T) tally.File {
		var kinds []tally.Kind
		for i, geometry := range slices.Concat(reads, skips) {
			kind := tally.Row(`{"type":"Feature","properties":{"name":"n@"},"geometry":`+geometry+`}`, "")
			if i >= len(reads) {
				kind = tally.Row(`{"type":"Feature","properties":null,"geometry":`+geometry+`}`, why)
			}
			kinds = append(kinds, kind)
		}
		return func(t *rapid.T) tally.File {
			f, rows := tally.DrawRows(t, kinds...)
			f.Text = `{"crs":{"properties":{"name":"EPSG:25832"}},"features":[` + strings.Join(rows, ",\n") + "]}"
			return f
		}
	}
	points := features([]string{point, collection(point)}, "not one point", "null", line, polygon)
	checkRows(t, "sites", loading("sites.file", transmitters), points)
	checkRows(t, "users", loading("user_list.file", places), points)
	checkRows(t, "candidates", readingCandidates, points)
	rings := func(data *imports.Data) int { return len(data.Area) }
	checkRows(t, "area", loading("filter.polygon", rings), features([]string{polygon, collection(line + "," + polygon)}, "no polygon", "null", line, point))
}
