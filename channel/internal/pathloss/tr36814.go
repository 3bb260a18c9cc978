package pathloss

// The models of 3GPP TR 36.814 Annex A.2.1.1 (case 1, model 1), stated at 2 GHz.

func macro36814(Parameters) Model { return model36814(128.1, 37.6, 8, 35, 32) }
func pico36814(Parameters) Model  { return model36814(140.7, 36.7, 10, 10, 10) }

func model36814(lossAt1kmDB, slopeDB, sigmaDB, nearestM, heightM float64) Model {
	return Model{
		Curve:           func(Path) Curve { return straight(Line{lossAt1kmDB - 3*slopeDB, slopeDB}) },
		SiteCorrelation: 0.5,
		DistanceM:       Range{nearestM, 10000},
		FrequencyGHz:    Range{1.8, 2.2},
		Typical:         Path{FrequencyGHz: 2, SiteHeightM: heightM, UserHeightM: 1.5},
	}.withShadowing(Shadowing{sigmaDB, 50})
}
