package testenv

// Must returns a value that a test cannot do without, and panics at an error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
