package project

import (
	"go/constant"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/hetsim/hetsim/internal/testenv/manual"
)

// limitRows gives the start of each limit's row in docs/limits.md.
var limitRows = map[string]string{
	"Users": "users", "Cells": "cells", "Links": "links", "SmallestValue": "smallest rate", "LargestValue": "largest rate",
	"Walls": "walls", "Devices": "classes of device", "Signals": "signals that a radio state", "ContendingPairs": "pairs of access points", "PlaneRadiusM": "radius of the area",
	"LineBytes": "line of", "Columns": "columns", "SiteRows": "rows of a site list", "ConfigBytes": "config file",
	"GeoJSONBytes": "GeoJSON file", "Nesting": "nesting", "UnpackedBytes": "unpacked size",
	"Drops": "drops", "Steps": "steps of a drop", "SweepPoints": "sweep points", "StudyRows": "rows of a study", "Shards": "shards", "Workers": "workers",
	"Candidates": "candidate sites", "MapPixels": "map pixels", "FigurePixels": "pixels of a figure", "FigureInches": "longest side",
	"FactorEntries": "numbers in the interior-point", "PolygonPieces": "pieces of a polygon", "ExhaustiveAssignments": "assignments",
	"WallSegments": "segments in a file", "PicturePixels": "pixels of a floor plan", "PatternBytes": "antenna pattern",
	"TraceRows": "positions in a file of traces",
	"Readings":  "readings", "Receivers": "devices of a drive test", "CalibrationBytes": "calibration file", "ProfileM": "path of",
	"TunedFloors": "floors of a tuning", "NewCarriers": "carriers that a tuning",
	"RasterSide": "side of a raster", "RasterPixels": "pixels of a raster", "WindowPixels": "pixels of heights", "HeightPoints": "heights kept",
	"PopulationPixels": "pixels of people", "PopulationPatches": "inhabited pixels", "PackedTIFFBytes": "GeoTIFF inside",
	"ArrayEntries": "users × cells of an array", "RequestBytes": "request to",
	"Alpha": "exponent A of", "AlphaNearOne": "least distance of A", "UtilityDecades": "powers of ten",
}

func TestTheManualStatesEveryLimit(t *testing.T) {
	all := allPackages(t)
	scope := all[slices.IndexFunc(all, func(p *packages.Package) bool { return p.PkgPath == module+"internal/limits" })].Types.Scope()
	text := manual.Read(t, "docs/limits.md").Text
	for _, name := range scope.Names() {
		_, row, found := strings.Cut(text, "\n| "+limitRows[name])
		if limitRows[name] == "" || !found {
			t.Errorf("limits.%s has no row", name)
			continue
		}
		figure, isMiB := strings.CutSuffix(strings.TrimSpace(strings.Split(row, "|")[1]), " MiB")
		stated, _ := strconv.ParseFloat(strings.ReplaceAll(figure, ",", ""), 64)
		if isMiB {
			stated *= 1 << 20
		}
		if actual, _ := constant.Float64Val(scope.Lookup(name).(*types.Const).Val()); stated != actual {
			t.Errorf("limits.%s is %g, but docs/limits.md says %g", name, actual, stated)
		}
	}
}
