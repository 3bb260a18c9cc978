package setup

import "github.com/hetsim/hetsim/internal/imports"

// Listed is what a cell's row says about changing it: its locks, its own ranges and its cost.
type Listed = imports.Tuning

// Listed takes a cell's index in a drop. It is zero for a cell that no file gave.
func (n *Network) Listed(cell int) Listed { return n.Inputs.rowOf(cell).Tuning }

// rowOf returns the zero row for a cell that no file gave.
func (in *Inputs) rowOf(cell int) *imports.Transmitter {
	if row := in.statedOf(cell).row; row != nil {
		return row
	}
	return &imports.Transmitter{}
}

// IsAssumed reports whether neither a cell's row nor a key of the config states today's
// tilt, azimuth, power, channel, width or offset. The cell is an index in a drop.
func (n *Network) IsAssumed(cell int, setting string) bool {
	if cell < 0 {
		return false
	}
	if cell < len(n.Inputs.Cells) {
		return n.isAssumed(n.Inputs.Cells[cell].Tier, n.Inputs.statedOf(cell), setting)
	}
	first, err := n.first()
	return err == nil && cell < len(first.cells()) && n.isAssumed(first.cells()[cell].Tier, statedValues{}, setting)
}

// settingKeys holds the key of a tier that states each setting.
var settingKeys = map[string]string{
	"tilt": "tilt_deg", "azimuth": "azimuths_deg", "power": "power_dbm", "channel": "channels", "width": "bandwidth_mhz", "offset": "offset_db",
}

func (n *Network) isAssumed(tier string, stated statedValues, setting string) bool {
	isInRow := stated.settings()[setting]
	isInConfig := n.cfg.IsSet("tier." + tier + "." + settingKeys[setting])
	switch setting {
	case "channel": // Of several, hetsim picks one.
		isInConfig = len(n.cfg.Tier(tier).Channels) == 1
	case "azimuth": // The cells that a list leaves unaimed are spread evenly, whatever the key says.
		isInConfig = isInConfig && (stated.row == nil || stated.row.AzimuthsDeg == nil)
	}
	return isInRow != nil && !*isInRow && !isInConfig
}
