package words

// Duration writes a time roughly, in the unit that suits it.
func Duration(seconds float64) string {
	switch {
	case seconds < 0.1:
		return Fixed(1000*seconds, 0) + " ms"
	case seconds < 10:
		return Fixed(seconds, 1) + " s"
	case seconds < 120:
		return Fixed(seconds, 0) + " s"
	case seconds < 2*3600:
		return Fixed(seconds/60, 0) + " min"
	case seconds < 48*3600:
		return Fixed(seconds/3600, 1) + " h"
	}
	return Between("", Fixed(seconds/(24*3600), 0), " days")
}

// Bytes writes a size in KiB, MiB or GiB.
func Bytes(bytes float64) string {
	size, units := bytes/1024, []string{"KiB", "MiB", "GiB"}
	for size >= 1000 && len(units) > 1 {
		size, units = size/1024, units[1:]
	}
	return Between("", Number(size), " "+units[0])
}
