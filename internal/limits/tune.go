package limits

// Sizes of a search for settings.
const (
	// TunedFloors is the most floors on which coverage is counted one by one.
	TunedFloors = 32
	// NewCarriers is the most that a site may be offered.
	NewCarriers = 16
)
