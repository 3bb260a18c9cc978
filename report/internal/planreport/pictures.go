package planreport

import (
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/scenario"
)

// A Picture is a map with its file's name. OffPage keeps one that shows nothing new out of the page.
type Picture struct {
	Name    string
	Map     *figure.Map
	OffPage bool
}

// Pictures are the maps of a report that has each as a file and on its page.
type Pictures []Picture

// Files returns their PNGs.
func (all Pictures) Files() []folder.File {
	return converted(all, func(p Picture) folder.File { return folder.File{Name: p.Name, Write: p.Map.WritePNG} })
}

// Blocks returns them for a page, as many as keep it to a few megabytes.
func (all Pictures) Blocks() (blocks []page.Block) {
	const most = 16
	var shown []page.Picture
	var others []string
	for _, p := range all {
		if !p.OffPage && len(shown) < most {
			shown = append(shown, page.Picture{Map: p.Map})
		} else if !p.OffPage {
			others = append(others, p.Name)
		}
	}
	if shown != nil {
		blocks = append(blocks, page.Block{Pictures: shown})
	}
	if others != nil {
		blocks = append(blocks, page.Block{Text: "More maps lie beside this page: " + words.Sentence(others, namedCells) + "."})
	}
	return blocks
}

// SignalMaps returns the signal of each RAT on each floor. They show the cells that are awake, and the access points' channels.
func SignalMaps(r *plan.Result, isNew func(cell int) bool) (pictures Pictures) {
	maps, behind := r.Maps(), backdrops(r)
	if r.Source.Survey && hasUserPlaces(r) {
		maps = []*plan.Map{nil}
	}
	for _, m := range maps {
		for _, v := range viewsOf(r, m) {
			if v.isSignal && bandOf(v.signal).Name == "" && slices.ContainsFunc(r.Network.Cells, func(c scenario.Cell) bool { return c.RAT == v.rat && !c.Asleep }) {
				picture := v.picture(r, behind)
				if m != nil {
					v.markCells(picture, r, isNew)
				}
				pictures = append(pictures, Picture{Name: v.stem + floorSuffix(m) + ".png", Map: picture})
			}
		}
	}
	return pictures
}

func (v view) markCells(m *figure.Map, r *plan.Result, isNew func(cell int) bool) {
	const mostNamed, mostLabelled = 24, 120
	labelAt := map[scenario.Point]int{} // The sectors of a site, and the radios of an access point, share one.
	m.Sites = nil
	for k := range r.Network.Cells {
		cell := &r.Network.Cells[k]
		if cell.Asleep || cell.RAT != v.rat || len(r.OtherFloors) > 0 && cell.IsOmni() && cell.Floor != v.Floor {
			continue
		}
		site := Symbol(cell)
		if isNew(k) {
			site.Kind = figure.NewSite
		}
		m.Sites = append(m.Sites, site)
		if at, has := labelAt[cell.Point]; has {
			m.Labels[at].Detail += words.Between(", ", words.Plain(Channel(cell), 6), "")
		} else if cell.RAT == rat.WiFi || isNew(k) {
			labelAt[cell.Point] = len(m.Labels)
			m.Labels = append(m.Labels, figure.Label{Point: cell.Point, Name: cell.Site, Detail: words.Between("ch ", words.Plain(Channel(cell), 6), "")})
		}
	}
	if len(m.Labels) > mostLabelled {
		m.Labels = nil
	}
	for i := 0; i < len(m.Labels) && len(m.Labels) > mostNamed; i++ {
		m.Labels[i].Name = ""
	}
}

// Symbol returns a cell as a map draws it.
func Symbol(cell *scenario.Cell) figure.Site {
	site := figure.Site{Point: cell.Point, Kind: figure.OmniCell}
	if !cell.IsOmni() {
		site.Kind, site.AzimuthDeg = figure.Sector, cell.AzimuthDeg
	} else if cell.RAT == rat.WiFi {
		site.Kind = figure.AccessPoint
	}
	return site
}

// WallsOn returns the walls of a floor.
func WallsOn(network *radio.Result, floor int) []scenario.Wall {
	return slices.DeleteFunc(network.AllWalls(), func(wall scenario.Wall) bool { return wall.HasFloor && wall.Floor != floor })
}

// FloorSuffix ends the name of a floor's file.
func FloorSuffix(floor int) string {
	if floor == 0 {
		return ""
	}
	return "-floor-" + strings.Replace(strconv.Itoa(floor), "-", "minus-", 1)
}
