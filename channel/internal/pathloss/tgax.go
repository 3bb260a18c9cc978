package pathloss

import "math"

// The indoor models of IEEE 802.11-14/0980r16 (TGax).

func tgaxEnterprise(Parameters) Model { return tgax(10, 7) }

func tgaxResidential(Parameters) Model {
	model := tgax(5, 5)
	model.floorLossDB = func(floors float64) float64 { return 18.3 * math.Pow(floors, (floors+2)/(floors+1)-0.46) }
	return model
}

// tgax is free space up to a straight distance, and 35 dB a decade beyond.
func tgax(breakM, wallLossDB float64) Model {
	return Model{
		Curve: func(path Path) Curve {
			near := Line{40.05 + 20*math.Log10(path.FrequencyGHz/2.4), 20}
			far := Line{near.at(breakM) - 35*math.Log10(breakM), 35}
			curve := Curve{Near: near, Far: far, NLOS: far, BreakM: -1}
			if rise := path.SiteHeightM - path.UserHeightM; math.Abs(rise) < breakM {
				curve.BreakM = math.Sqrt(breakM*breakM - rise*rise)
			}
			return curve
		},
		WallLossDB:   wallLossDB,
		IsIndoor:     true,
		FrequencyGHz: Range{2.4, 7.125},
		Typical:      Path{FrequencyGHz: 5, SiteHeightM: 3, UserHeightM: 1},
	}.withShadowing(Shadowing{5, 10})
}
