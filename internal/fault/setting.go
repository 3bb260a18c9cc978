package fault

import "fmt"

// A Setting is an input error that one setting causes. Packages that know no
// config return it, and whoever does adds the file and line that set the key.
type Setting struct {
	// Key is dotted, as in "hotspots.radius_m".
	Key, Cause string
}

func (s Setting) Error() string { return s.Key + ": " + s.Cause }

// Settingf returns a [Setting], marked as [Input] marks it.
func Settingf(key, format string, args ...any) error {
	return Input(Setting{key, fmt.Sprintf(format, args...)})
}
